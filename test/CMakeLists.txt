find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(modbus REQUIRED IMPORTED_TARGET GLOBAL libmodbus)
# Debian's pymodbus is seen only by the system's own Python, which need not be first on the path.
find_program(HASHIGO_PYTHON python3 HINTS /usr/bin REQUIRED)
set(HASHIGO_RELEASE_BUILD ${PROJECT_BINARY_DIR} CACHE PATH "The build that the test of installing installs")

file(GLOB unit_sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER unit_sources EXCLUDE REGEX "/test/peers/[^/]*$")
add_executable(hashigo_tests ${unit_sources})
hashigo_use_common_headers(hashigo_tests)
hashigo_unite_folders(hashigo_tests)
target_include_directories(hashigo_tests PRIVATE .)
target_compile_definitions(hashigo_tests PRIVATE HASHIGO_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(hashigo_tests PRIVATE hashigo_api hashigo_monitor rapidcheck)
if(Catch2_VERSION VERSION_LESS 3)
  target_link_libraries(hashigo_tests PRIVATE Catch2::Catch2)
else()
  target_link_libraries(hashigo_tests PRIVATE Catch2::Catch2WithMain)
endif()

# What other processors get in place of the native engine must compile here too.
add_library(no_native_engine OBJECT ${PROJECT_SOURCE_DIR}/src/engine/native/none/native_code.cpp)
target_link_libraries(no_native_engine PRIVATE hashigo_engine)

add_executable(libmodbus_client peers/libmodbus_client.cpp)
target_link_libraries(libmodbus_client PRIVATE PkgConfig::modbus)

add_test(NAME units COMMAND hashigo_tests --warn NoAssertions)
set_tests_properties(units PROPERTIES ENVIRONMENT "RC_PARAMS=seed=20240101 max_success=400 verbose_progress=0")
foreach(engine IN ITEMS auto interpreter)
  foreach(skipping IN ITEMS "" --no-skip)
    # Under the sanitizers, every scan of the long tests would take minutes.
    set(program hashigo)
    if(HASHIGO_SANITIZE AND skipping)
      set(program ${HASHIGO_RELEASE_BUILD}/hashigo)
    endif()
    add_test(NAME scenarios_${engine}${skipping} COMMAND ${program} test test/scenarios examples --engine ${engine} ${skipping}
      WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  endforeach()
endforeach()

# These drive the built program from outside, as a user does.
file(GLOB program_tests CONFIGURE_DEPENDS */test_*.py)
foreach(file IN LISTS program_tests)
  get_filename_component(name ${file} NAME_WE)
  add_test(NAME ${name} COMMAND ${HASHIGO_PYTHON} -B ${file} -v WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_property(TEST ${name} PROPERTY TIMEOUT 600)
  set_property(TEST ${name} PROPERTY ENVIRONMENT
    PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support
    HASHIGO=$<TARGET_FILE:hashigo>
    HASHIGO_RELEASE_BUILD=${HASHIGO_RELEASE_BUILD}
    LIBMODBUS_CLIENT=$<TARGET_FILE:libmodbus_client>)
endforeach()

# These drive the monitor's page in Chromium.
find_program(HASHIGO_NODE node REQUIRED)
file(GLOB page_tests CONFIGURE_DEPENDS monitor/*.test.mjs)
foreach(file IN LISTS page_tests)
  get_filename_component(name ${file} NAME_WE)
  add_test(NAME page_${name} COMMAND ${HASHIGO_NODE} --test ${file} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(page_${name} PROPERTIES TIMEOUT 600 ENVIRONMENT HASHIGO=$<TARGET_FILE:hashigo>)
endforeach()
