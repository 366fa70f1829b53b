# Looks for every dependency before failing, so that one message names all that are missing.
set(missing_packages "")

macro(need package debian_name)
  find_package(${package} QUIET ${ARGN})
  if(NOT ${package}_FOUND)
    list(APPEND missing_packages ${debian_name})
  endif()
endmacro()

macro(need_header variable header debian_name)
  find_path(${variable} ${header})
  if(NOT ${variable})
    list(APPEND missing_packages ${debian_name})
  endif()
endmacro()

need(fmt libfmt-dev)
need(hwy libhwy-dev)
need(TBB libtbb-dev)
need(LibArchive libarchive-dev)
need(ZLIB zlib1g-dev)
need(pugixml libpugixml-dev)
need(tomlplusplus libtomlplusplus-dev)
need(nlohmann_json nlohmann-json3-dev)
need(CLI11 libcli11-dev)
need(Eigen3 libeigen3-dev NO_MODULE)
need_header(SPECTRA_INCLUDE_DIR Spectra/SymEigsSolver.h libspectra-dev)
need_header(BOOST_INCLUDE_DIR boost/numeric/odeint.hpp libboost-dev)
if(NETSPREAD_TESTS)
  need(GTest libgtest-dev)
  need_header(GMOCK_INCLUDE_DIR gmock/gmock.h libgmock-dev)
endif()
if(NETSPREAD_PYTHON)
  if(NOT Python_EXECUTABLE AND EXISTS ${PROJECT_SOURCE_DIR}/.venv/bin/python)
    set(Python_EXECUTABLE ${PROJECT_SOURCE_DIR}/.venv/bin/python)
  endif()
  need(Python python3-dev 3.11 COMPONENTS Interpreter Development.Module)
endif()

if(missing_packages)
  list(JOIN missing_packages " " missing_packages)
  message(FATAL_ERROR "Some libraries are missing. On Debian or Ubuntu:\n"
                      "  sudo apt-get install ${missing_packages}\n")
endif()

set(linked_packages
  fmt::fmt hwy::hwy TBB::tbb LibArchive::LibArchive ZLIB::ZLIB pugixml::pugixml
  tomlplusplus::tomlplusplus)

add_library(header_packages INTERFACE)
target_link_libraries(header_packages INTERFACE nlohmann_json::nlohmann_json Eigen3::Eigen)
target_include_directories(header_packages SYSTEM INTERFACE
  ${SPECTRA_INCLUDE_DIR} ${BOOST_INCLUDE_DIR})
