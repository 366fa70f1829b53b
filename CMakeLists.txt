cmake_minimum_required(VERSION 3.22)
project(netspread VERSION 0.5.0 LANGUAGES CXX)

option(NETSPREAD_TESTS "Build the tests" OFF)
option(NETSPREAD_PYTHON "Build the Python package, in python/ of the build folder" OFF)
option(NETSPREAD_UNPACK "Unpack missing Debian packages into packages/ of the build folder" OFF)
option(NETSPREAD_PORTABLE "Use no call that only Linux has" OFF)
option(NETSPREAD_UNITY "Compile each folder as one unit" ON)
option(NETSPREAD_WERROR "Treat compiler warnings as errors" OFF)
option(NETSPREAD_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(NETSPREAD_RACES "Build with the thread sanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

# The upper folders handle text and JSON. They hold no hot loop, and are slow to optimise.
file(GLOB_RECURSE upper_sources CONFIGURE_DEPENDS src/options/*.cpp src/report/*.cpp
  src/store/*.cpp src/commands/*.cpp src/study/*.cpp)
add_library(upper_folders OBJECT ${upper_sources})
target_include_directories(upper_folders PRIVATE include src)
target_link_libraries(upper_folders PRIVATE ${linked_packages} header_packages)
if(NOT NETSPREAD_SANITIZE AND NOT NETSPREAD_RACES)
  target_compile_options(upper_folders PRIVATE -O1)
endif()
unite_by_folder(upper_folders)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
list(REMOVE_ITEM library_sources ${upper_sources})
add_library(netspread STATIC ${library_sources} $<TARGET_OBJECTS:upper_folders>)
add_library(netspread::netspread ALIAS netspread)
target_compile_features(netspread PUBLIC cxx_std_20)
target_include_directories(netspread PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_include_directories(netspread PRIVATE src)
target_link_libraries(netspread PRIVATE ${linked_packages} $<BUILD_INTERFACE:header_packages>)
unite_by_folder(netspread)
set_source_files_properties(src/base/version.cpp PROPERTIES
  COMPILE_DEFINITIONS NETSPREAD_VERSION="${PROJECT_VERSION}")

# For the project's own programs, which may use the private headers.
add_library(netspread_private INTERFACE)
target_include_directories(netspread_private INTERFACE src)
target_link_libraries(netspread_private INTERFACE netspread ${linked_packages} header_packages)

add_subdirectory(cli)
include(cmake/Install.cmake)

if(NETSPREAD_PYTHON)
  add_subdirectory(python)
endif()

if(NETSPREAD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
