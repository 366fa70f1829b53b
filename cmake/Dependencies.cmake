# Looks for every dependency before failing, so that one message names all that are missing.
set(unpacked ${PROJECT_BINARY_DIR}/packages)
set(unpacked_libraries ${unpacked}/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE})

macro(lacks name least debian_name)
  list(APPEND missing_packages ${debian_name})
  list(APPEND missing_versions "${name} ${least}")
endmacro()

# Versions are compared here, as some packages turn down a request for an earlier major one.
macro(need package least debian_name)
  find_package(${package} QUIET ${ARGN})
  if(NOT ${package}_FOUND)
    lacks(${package} ${least} ${debian_name})
  elseif(${package}_VERSION AND ${package}_VERSION VERSION_LESS ${least})
    lacks(${package} "${least} (found ${${package}_VERSION})" ${debian_name})
    unset(${package}_DIR CACHE) # so that a newer one is found once it is there
  endif()
endmacro()

# The header is one that came with that version.
macro(need_header variable header name least debian_name)
  find_path(${variable} ${header})
  if(NOT ${variable})
    lacks(${name} ${least} ${debian_name})
  endif()
endmacro()

macro(need_python)
  if(NOT Python_EXECUTABLE AND EXISTS ${PROJECT_SOURCE_DIR}/.venv/bin/python)
    set(Python_EXECUTABLE ${PROJECT_SOURCE_DIR}/.venv/bin/python)
  endif()
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter)
  set(python python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
  if(EXISTS ${unpacked}/usr/include/${python}/Python.h)
    set(Python_INCLUDE_DIR ${unpacked}/usr/include/${python})
  endif()
  need(Python 3.11 lib${python}-dev COMPONENTS Interpreter Development.Module)
endmacro()

macro(find_dependencies)
  set(missing_packages "")
  set(missing_versions "")
  if(EXISTS ${unpacked}/usr/include)
    list(APPEND CMAKE_PREFIX_PATH ${unpacked}/usr)
    include_directories(SYSTEM ${unpacked}/usr/include)
    # Unlike the newer kind of path, this one also serves the libraries' own libraries.
    add_link_options(LINKER:--disable-new-dtags)
    set(CMAKE_BUILD_RPATH ${unpacked_libraries})
  endif()
  need(fmt 9.1 libfmt-dev)
  need(hwy 1.0.3 libhwy-dev)
  need(TBB 2021.5 libtbb-dev)
  need(LibArchive 3.4 libarchive-dev)
  need(ZLIB 1.2.11 zlib1g-dev)
  need(pugixml 1.12 libpugixml-dev)
  need(tomlplusplus 3.3 libtomlplusplus-dev)
  need(nlohmann_json 3.11 nlohmann-json3-dev)
  need(CLI11 2.1 libcli11-dev)
  need(Eigen3 3.4 libeigen3-dev NO_MODULE)
  need_header(SPECTRA_INCLUDE_DIR Spectra/DavidsonSymEigsSolver.h Spectra 1.0 libspectra-dev)
  need_header(BOOST_INCLUDE_DIR boost/stl_interfaces/fwd.hpp Boost 1.74 libboost-dev)
  if(NETSPREAD_TESTS)
    need(GTest 1.12 libgtest-dev)
    need_header(GMOCK_INCLUDE_DIR gmock/gmock.h GoogleMock 1.12 libgmock-dev)
  endif()
  if(NETSPREAD_PYTHON)
    need_python()
  endif()
endmacro()

find_dependencies()
find_program(apt_get apt-get NO_CACHE)
if(missing_packages AND NETSPREAD_UNPACK AND apt_get AND NOT CMAKE_CROSSCOMPILING)
  execute_process(COMMAND ${PROJECT_SOURCE_DIR}/scripts/unpack-packages ${unpacked}
                          ${missing_packages})
  find_dependencies()
endif()

if(missing_packages)
  list(JOIN missing_versions ", " missing_versions)
  list(JOIN missing_packages " " missing_packages)
  message(FATAL_ERROR "netspread needs at least: ${missing_versions}.\n"
    "On Debian 12 or later these are ${missing_packages}; -DNETSPREAD_UNPACK=ON fetches them "
    "without root. docs/install.md names the packages of conda-forge and Homebrew.")
endif()

# So an installed program finds libraries outside the system's folders, as conda's are.
if(NOT EXISTS ${unpacked}/usr/include AND NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
endif()

find_package(Iconv REQUIRED) # On Linux it is part of the C library.
set(linked_packages
  fmt::fmt hwy::hwy TBB::tbb LibArchive::LibArchive ZLIB::ZLIB pugixml::pugixml
  tomlplusplus::tomlplusplus Iconv::Iconv)

add_library(header_packages INTERFACE)
target_link_libraries(header_packages INTERFACE nlohmann_json::nlohmann_json Eigen3::Eigen)
target_include_directories(header_packages SYSTEM INTERFACE
  ${SPECTRA_INCLUDE_DIR} ${BOOST_INCLUDE_DIR})
