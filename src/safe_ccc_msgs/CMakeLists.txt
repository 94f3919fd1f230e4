cmake_minimum_required(VERSION 3.16)
project(safe_ccc_msgs)

# ./ccc asks for a unity build, which is quicker to make. So is a copy: a link costs a process a file.
if(CMAKE_UNITY_BUILD)
  set(AMENT_CMAKE_SYMLINK_INSTALL OFF CACHE BOOL "" FORCE)
  add_compile_options(-O1 -w)
endif()

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(std_msgs REQUIRED)

file(GLOB interfaces RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES std_msgs)

if(CMAKE_UNITY_BUILD)
  # These two use the same names in every file.
  set(introspection ${PROJECT_NAME}__rosidl_typesupport_introspection_cpp)
  set_target_properties(${PROJECT_NAME}__rosidl_generator_c ${introspection} PROPERTIES UNITY_BUILD OFF)
  target_precompile_headers(${introspection} PRIVATE <algorithm> <array> <memory> <string> <vector>)
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
