# Where a robot is driving, so that of two that would meet, one gives way. Executors settle that among themselves.
string robot
bool simulated  # real and simulated robots never give way to each other
string floor
float64 x
float64 y
float64 yaw
float64 speed  # m/s at which it wants to go; 0 once it has no goal
float64 radius
bool giving_way
