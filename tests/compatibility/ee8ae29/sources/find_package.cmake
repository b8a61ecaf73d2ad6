cmake_minimum_required(VERSION 3.25)
project(learn_group LANGUAGES CXX)

find_package(opinfer 0.1 REQUIRED)

add_executable(learn_group learn_group.cpp)
target_link_libraries(learn_group PRIVATE opinfer::opinfer)
