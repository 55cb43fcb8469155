cmake_minimum_required(VERSION 3.18...3.30)
project(christol LANGUAGES CXX)

option(CHRISTOL_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

if(CHRISTOL_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1 -O1)
  add_link_options(-fsanitize=address,undefined)
endif()

# The slowest files come first, so that no core waits for them at the end.
file(GLOB slowest native/search/*.cpp native/recurrences/*.cpp native/series/*.cpp)
file(GLOB loops CONFIGURE_DEPENDS native/*/*.cpp)
file(GLOB bindings native/bindings/*.cpp)
list(PREPEND loops ${slowest})
list(REMOVE_DUPLICATES loops)
list(REMOVE_ITEM loops ${bindings})

add_library(core OBJECT ${loops})
set_target_properties(core PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_include_directories(core PUBLIC native)
target_compile_options(core PUBLIC -Wall -Wextra -Wno-psabi)
target_precompile_headers(core PRIVATE <algorithm> <atomic> <chrono> <functional> <map> <mutex> <span> <thread>)
target_link_libraries(core PUBLIC Threads::Threads)

# Nothing here is hot, and less optimisation compiles in half the time. The core is linked first, so an inline
# function that both use keeps its optimised copy.
nanobind_add_module(native NOMINSIZE NOSTRIP ${bindings})
target_compile_options(native PRIVATE -O1)
target_precompile_headers(native PRIVATE native/bindings/calls.hpp)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(nanobind-static PRIVATE -O1)
target_link_libraries(native PRIVATE core)
install(TARGETS native LIBRARY DESTINATION christol/support)
