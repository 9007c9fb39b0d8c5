"""Finding, building and calling the kernel's machine code.

Importing numba takes longer than most plans do, so the code is cached as a plain object file and loaded with llvmlite.
"""

import ctypes
import fcntl
import hashlib
import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import llvmlite
from llvmlite import binding

from tourguide.files import cache_folder
from tourguide.solve.kernel.structs import Array

_ENTRIES = {
    "anneal": "annealing.anneal",
    "lengthen": "listing.paths",
    "strike_subsets": "listing.paths",
    "branch": "pricing.branching",
    "mark_misfits": "pricing.circuit",
    "extend_labels": "labelling.labels",
}
"""The functions that Python calls, and their modules."""
_SOURCE = Path(__file__).parent
_loading = threading.Lock()
_functions: dict[str, Any] = {}


def call(entry: str, *arguments: Array | float) -> int:
    """Run an entry, without Python's lock. An array is passed as its address."""
    load()
    return _functions[entry](*map(_for_c, arguments))


def load() -> None:
    """Load the kernel, after compiling it if it is not in the cache."""
    with _loading:
        if not _functions:
            engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _machine())
            engine.add_object_file(binding.ObjectFileRef.from_data(_cached() or _build()))
            engine.finalize_object()
            for entry in _ENTRIES:
                _functions[entry] = ctypes.CFUNCTYPE(ctypes.c_int64)(engine.get_function_address(f"tourguide_{entry}"))
            engine.detach()  # The code must outlive this object.


def build_in_background() -> bool:
    """See that another process is filling the cache. Returns False if `load` should be called instead.

    That is when the cache is full, cannot be written, or was left empty by such a process: `load` then shows why.
    """
    if _functions or _cached() or not (folder := _writable_folder()):
        return False
    with (folder / "kernel.lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        if (marker := (folder / _file_name()).with_suffix(".tried")).exists():
            return False
        marker.touch()
        # The process inherits the lock, and holds it until it ends.
        code = f"import sys; sys.path[:] = {sys.path!r}; import {__name__} as k; k._fill(k.Path({str(folder)!r}))"
        silent: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        try:
            process = subprocess.Popen(
                [sys.executable, "-c", code], pass_fds=[lock.fileno()], start_new_session=True, **silent
            )
        except OSError:
            return False
    threading.Thread(target=process.wait, daemon=True).start()
    return True


def _for_c(value: Array | float) -> Any:
    if hasattr(value, "ctypes"):
        return ctypes.c_void_p(value.ctypes.data)
    return ctypes.c_double(value) if isinstance(value, float) else ctypes.c_int64(value)


def _processor() -> dict[str, str]:
    features = ""
    with suppress(RuntimeError):  # LLVM cannot ask every processor.
        features = binding.get_host_cpu_features().flatten()
    return {"cpu": binding.get_host_cpu_name(), "features": features}


def _machine() -> Any:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(**_processor(), opt=3, codemodel="jitdefault", jit=True)


@cache
def _file_name() -> str:
    """It changes with any file of the kernel, the compiler and the processor."""
    sources = b"".join(path.read_bytes() for path in sorted(_SOURCE.rglob("*.py")))
    return f"kernel-{hashlib.sha256(sources + repr((llvmlite.__version__, _processor())).encode()).hexdigest()[:16]}.o"


def _folders() -> list[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen)]
    return [_SOURCE / "__pycache__", cache_folder()]


def _writable_folder() -> Path | None:
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "kernel.lock").open("a").close()
            return folder
    return None


def _cached() -> bytes | None:
    """The code from the cache. A file ends with its checksum, since running a damaged one would crash."""
    for folder in _folders():
        with suppress(OSError):
            stored = (folder / _file_name()).read_bytes()
            if hashlib.sha256(stored[:-32]).digest() == stored[-32:]:
                return stored[:-32]
    return None


def _build() -> bytes:
    """Compile and cache the code, or wait for another process that is doing so."""
    if not (folder := _writable_folder()):
        return _compile()
    with (folder / "kernel.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        return _cached() or _fill(folder)


def _fill(folder: Path) -> bytes:
    code = _compile()
    with suppress(OSError):
        for older in folder.glob("kernel-*") if folder.parent == _SOURCE else ():
            older.unlink()
        (folder / _file_name()).write_bytes(code + hashlib.sha256(code).digest())
        (folder / _file_name()).with_suffix(".tried").unlink(missing_ok=True)
    return code


def _compile() -> bytes:
    try:
        compiling = import_module(f"{__package__}.compiling")
        entries = [getattr(import_module(f"{__package__}.{module}"), entry) for entry, module in _ENTRIES.items()]
        compiling.check_hooks()
    except (ImportError, AttributeError) as error:
        raise RuntimeError(
            f"The search cannot be compiled with the installed numba: {error}."
            " Install tourguide again with pip, which picks a version of numba that is known to work."
        ) from error
    return compiling.object_code(entries, _machine())
