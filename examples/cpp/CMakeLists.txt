cmake_minimum_required(VERSION 3.22)
project(outbreak_chance LANGUAGES CXX)

find_package(netspread REQUIRED)
add_executable(outbreak_chance main.cpp)
target_link_libraries(outbreak_chance PRIVATE netspread::netspread)
