cmake_minimum_required(VERSION 3.25)
project(learn_group LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(opinfer GIT_REPOSITORY "${OPINFER_URL}" GIT_TAG "${OPINFER_COMMIT}")
FetchContent_MakeAvailable(opinfer)

add_executable(learn_group learn_group.cpp)
target_link_libraries(learn_group PRIVATE opinfer::opinfer)
