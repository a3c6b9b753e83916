cmake_minimum_required(VERSION 3.21)
project(ccgarch_py LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# The modules hold different builds of the same functions, and must not see each other's.
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

option(CCGARCH_INCREMENTAL "Compile each file alone, and only the baseline core" OFF)
option(CCGARCH_EVERY_CORE "Build every core, even one that this processor cannot run" OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)

if(MSVC)
  add_compile_options(/utf-8)
else()
  # Fused multiply-adds are allowed; nothing else that changes a result is.
  add_compile_options(-Wall -Wextra -fno-math-errno -ffp-contract=fast)
endif()
include_directories(cpp/core)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS cpp/core/*.cpp)
file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)

# Headers and the templates in them take most of a file's time, so a folder is compiled as one file.
foreach(source ${core_sources})
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME group)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

# The bindings see no SIMD types, so one build of them serves every module.
add_library(bindings OBJECT ${binding_sources})
target_link_libraries(bindings PUBLIC pybind11::module)
target_link_libraries(bindings PRIVATE pybind11::opt_size)
# pybind11's headers take most of a file's time, so they are read once.
if(CCGARCH_INCREMENTAL)
  target_precompile_headers(bindings PRIVATE <pybind11/numpy.h> <pybind11/stl.h>)
else()
  set_target_properties(bindings PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()

# The core, compiled with the given flags, as ccgarch_py._core.<name>.
function(add_core name)
  add_library(core_${name} OBJECT ${core_sources})
  if(NOT CCGARCH_INCREMENTAL)
    set_target_properties(core_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  endif()
  target_compile_options(core_${name} PRIVATE ${ARGN})
  pybind11_add_module(${name} $<TARGET_OBJECTS:core_${name}> $<TARGET_OBJECTS:bindings>)
  target_link_libraries(${name} PRIVATE Threads::Threads)
  install(TARGETS ${name} LIBRARY DESTINATION ccgarch_py/_core)
endfunction()

add_core(baseline)

if(CCGARCH_INCREMENTAL AND NOT CCGARCH_EVERY_CORE)
  return()
endif()

include(CheckCXXSourceCompiles)
include(CheckCXXSourceRuns)
set(probe "
  #if !defined(__GNUC__) || !defined(__x86_64__) || defined(_WIN32)
  #error
  #endif
  int main() { return !__builtin_cpu_supports(\"avx512f\"); }")
check_cxx_source_compiles("${probe}" CAN_DISPATCH)
if(CAN_DISPATCH)
  add_core(avx2 -mavx2 -mfma)
  if(NOT CMAKE_CROSSCOMPILING)
    check_cxx_source_runs("${probe}" RUNS_AVX512)
  endif()
  if(RUNS_AVX512 OR CMAKE_CROSSCOMPILING OR CCGARCH_EVERY_CORE)
    add_core(avx512 -mavx2 -mfma -mavx512f)
  endif()
endif()
