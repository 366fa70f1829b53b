# MPI is optional, but FindMPI fails hard on a compiler wrapper that lacks its headers, and then
# remembers the failure. So the wrapper is tried first, each time until it works.
if(NOT netspread_mpi_works)
  find_program(wrapper NAMES ${MPI_CXX_COMPILER} mpicxx mpic++ HINTS ${MPI_HOME} ENV MPI_HOME
               PATH_SUFFIXES bin NO_CACHE)
  if(NOT wrapper)
    return()
  endif()
  set(probe ${PROJECT_BINARY_DIR}/CMakeFiles/mpi_probe)
  file(WRITE ${probe}.cpp "#define OMPI_SKIP_MPICXX\n#include <mpi.h>\n"
                          "int main() { return MPI_Finalize(); }\n")
  execute_process(COMMAND ${wrapper} ${probe}.cpp -o ${probe} RESULT_VARIABLE failed
                  OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    message(NOTICE "netspread-mpi is left out, as ${wrapper} lacks its headers or libraries")
    return()
  endif()
  get_cmake_property(remembered CACHE_VARIABLES)
  list(FILTER remembered INCLUDE REGEX "^MPI_(CXX_|RESULT_|.*_LIBRARY$)")
  foreach(name ${remembered})
    unset(${name} CACHE)
  endforeach()
  set(MPI_CXX_COMPILER ${wrapper} CACHE FILEPATH "MPI compiler for CXX")
endif()
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
set(netspread_mpi_works ${MPI_CXX_FOUND} CACHE INTERNAL "")
