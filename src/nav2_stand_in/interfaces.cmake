# Builds the including package's messages, services and actions, which use those of the packages in `dependencies`.
foreach(dependency ament_cmake rosidl_default_generators ${dependencies})
  find_package(${dependency} REQUIRED)
endforeach()

file(GLOB interfaces RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS action/*.action msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${dependencies})

# In a unity build, which make setup asks for, the files of these two generators would clash.
set_target_properties(${PROJECT_NAME}__rosidl_generator_c ${PROJECT_NAME}__rosidl_typesupport_introspection_cpp
  PROPERTIES UNITY_BUILD OFF)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
