cmake_minimum_required(VERSION 3.22)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

project(erythra VERSION 0.1.0 LANGUAGES C CXX)

option(ERYTHRA_NATIVE "Use the vector instructions of this processor" ON)
option(ERYTHRA_SANITIZE "Check addresses and undefined behaviour while running" OFF)
option(ERYTHRA_FUZZ "Build only the fuzz targets, which need clang" OFF)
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
include(cmake/processor.cmake)
include(cmake/unity.cmake)

add_library(erythra_options INTERFACE)
set_target_properties(erythra_options PROPERTIES EXPORT_NAME options)
target_compile_features(erythra_options INTERFACE cxx_std_17)
# Eigen's objects must have one layout, whichever instructions each side is compiled for.
target_compile_definitions(erythra_options INTERFACE
  EIGEN_MAX_ALIGN_BYTES=64 EIGEN_MAX_STATIC_ALIGN_BYTES=64)
target_link_options(erythra_options INTERFACE
  $<BUILD_INTERFACE:LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/hide_eigen.map>)
set_property(TARGET erythra_options PROPERTY INTERFACE_LINK_DEPENDS
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cmake/hide_eigen.map>)

add_compile_options(-Wall -Wextra -Wno-psabi -fno-math-errno -fno-semantic-interposition)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC 12 raises these falsely inside its own AVX-512 headers.
  add_compile_options(-Wno-maybe-uninitialized -Wno-uninitialized -Wno-array-bounds
    -Wno-stringop-overread)
endif()
# The default linker needs half a minute for deal.II's libraries.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold has_gold)
if(has_gold)
  add_link_options(-fuse-ld=gold)
endif()
if(ERYTHRA_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

if(ERYTHRA_FUZZ)
  enable_testing()
  add_subdirectory(tests/fuzz)
  return()
endif()

add_subdirectory(source)
add_subdirectory(contrib/benchmarks)
include(cmake/install.cmake)
# --example looks here, as it does in an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/erythra)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/prm ${PROJECT_BINARY_DIR}/share/erythra/prm SYMBOLIC)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
