# The library is static, so a program that uses it links these too.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(hwy)
find_dependency(TBB)
find_dependency(LibArchive)
find_dependency(pugixml)
find_dependency(tomlplusplus)
include(${CMAKE_CURRENT_LIST_DIR}/netspreadTargets.cmake)
