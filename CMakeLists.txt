cmake_minimum_required(VERSION 3.22)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

project(erythra VERSION 0.1.0 LANGUAGES C CXX)

option(ERYTHRA_NATIVE "Use every vector instruction of this processor" ON)
option(BUILD_TESTING "Build the tests" ON)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Without these two concessions ccache gives up on precompiled headers.
  set(CMAKE_CXX_COMPILER_LAUNCHER
      ${CMAKE_COMMAND} -E env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE_PROGRAM})
endif()

include(cmake/dependencies.cmake)

add_library(erythra_options INTERFACE)
target_compile_options(erythra_options INTERFACE
  -Wall -Wextra -Wno-psabi -fno-math-errno -fno-semantic-interposition)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC 12 raises these falsely inside its own AVX-512 headers.
  target_compile_options(erythra_options INTERFACE -Wno-maybe-uninitialized -Wno-uninitialized
    -Wno-array-bounds -Wno-stringop-overread)
endif()
target_link_options(erythra_options INTERFACE
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/hide_eigen.map)
if(ERYTHRA_NATIVE)
  target_compile_options(erythra_options INTERFACE -march=native)
endif()

add_subdirectory(source)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
