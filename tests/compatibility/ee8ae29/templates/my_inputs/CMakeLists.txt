cmake_minimum_required(VERSION 3.25)
project(my_inputs LANGUAGES CXX)

# The hint is the opinfer that wrote this project. -DCMAKE_PREFIX_PATH=PREFIX names another.
find_package(opinfer REQUIRED HINTS [==[/usr/lib/cmake/opinfer]==])

opinfer_add_plugin(my_inputs_plugin my_inputs.cpp)
