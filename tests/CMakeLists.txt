find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

# One executable for all, since loading deal.II and starting MPI takes half a second.
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cc)
list(REMOVE_ITEM test_sources ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/entry.cc)
add_executable(erythra_tests ${test_sources})
target_processor_level(erythra_tests ${own_level})
target_unity_by_folder(erythra_tests)
target_include_directories(erythra_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(erythra_tests PRIVATE erythra_library GTest::gmock rapidcheck
  ${GMSH_LIBRARY})
target_compile_definitions(erythra_tests PRIVATE
  ERYTHRA_SOURCE_DIRECTORY="${PROJECT_SOURCE_DIR}"
  ERYTHRA_PROGRAM="$<TARGET_FILE:erythra>"
  ERYTHRA_LAUNCHER="${MPIEXEC_EXECUTABLE}")
# The work is done in the library, and the tests compile faster this way.
target_compile_options(erythra_tests PRIVATE -O1)
target_precompile_headers(erythra_tests PRIVATE
  <Eigen/Dense> <Eigen/Sparse> <fmt/format.h> <gmock/gmock.h> <filesystem> <functional> <map>)
add_dependencies(erythra_tests erythra)

set(test_environment
  RC_PARAMS=seed=1
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none)

# add_suite(NAME [RANKS n...] [UNIT | VALIDATION]) runs the GoogleTest suite of that name. Those
# with UNIT are quick enough for the sanitizers and the debug build.
function(add_suite name)
  cmake_parse_arguments(suite "UNIT;VALIDATION" "" "RANKS" ${ARGN})
  set_property(GLOBAL APPEND PROPERTY listed_suites "${name}.*")
  foreach(ranks 1 ${suite_RANKS})
    set(test ${name})
    set(launcher)
    if(ranks GREATER 1)
      set(test ${name}.ranks${ranks})
      set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks})
    endif()
    add_test(NAME ${test} COMMAND ${launcher} $<TARGET_FILE:erythra_tests> --gtest_filter=${name}.*)
    set_tests_properties(${test} PROPERTIES
      ENVIRONMENT "${test_environment}" PROCESSORS ${ranks} TIMEOUT 600
      FAIL_REGULAR_EXPRESSION "Running 0 tests")
    if(suite_VALIDATION)
      set_tests_properties(${test} PROPERTIES LABELS validation TIMEOUT 7200)
    elseif(suite_UNIT)
      set_tests_properties(${test} PROPERTIES LABELS unit)
    endif()
  endforeach()
endfunction()

add_suite(Forest RANKS 2 3 UNIT)
add_suite(Stokes RANKS 2 UNIT)
add_suite(RigidBodies RANKS 2)
add_suite(Drops)
add_suite(Vesicles)
add_suite(InnerFlows RANKS 2)
add_suite(SteadyRuns RANKS 2)
add_suite(MembraneViscosity RANKS 2)
add_suite(Cytoskeleton RANKS 2)
add_suite(Markers RANKS 2)
add_suite(ThinningFluids RANKS 2)
add_suite(Contact RANKS 2 UNIT)
add_suite(TimeStepping RANKS 2)
add_suite(Bodies3D)
add_suite(Tubes3D RANKS 2)
add_suite(Inertia RANKS 2)
add_suite(Boundaries RANKS 2)
add_suite(MeshFiles RANKS 2)
add_suite(Vessels)
add_suite(BodiesWithInertia RANKS 2)
add_suite(Axisymmetric RANKS 2)
add_suite(LinearElements)
add_suite(Electric RANKS 2)
add_suite(CutOut RANKS 2)
add_suite(Analyser)
add_suite(Study)
add_suite(Program)
add_suite(Resuming UNIT)
add_suite(Interruptions)
add_suite(SavedCells)
add_suite(Populations UNIT)
add_suite(Suspensions RANKS 2)
add_suite(ShippedCases)
set_tests_properties(ShippedCases PROPERTIES COST 100)
add_suite(Crowds)
add_suite(Ranks)
# These start several ranks themselves, which crawl beside another test.
set_tests_properties(Crowds Ranks PROPERTIES PROCESSORS 2)
add_suite(BloodValidation VALIDATION)
add_suite(Validation2D VALIDATION)
add_suite(Capsules3D VALIDATION)
add_suite(FluidMembranes3D VALIDATION)
add_suite(RedCells3D VALIDATION)
add_suite(InertiaValidation VALIDATION)
add_suite(AxisymmetricValidation VALIDATION)
add_suite(AnalyserValidation VALIDATION)

# Whatever is not listed above runs here, so that no suite can be forgotten.
get_property(listed_suites GLOBAL PROPERTY listed_suites)
list(JOIN listed_suites ":" listed_suites)
add_test(NAME Units COMMAND erythra_tests --gtest_filter=-${listed_suites})
set_tests_properties(Units PROPERTIES ENVIRONMENT "${test_environment}" TIMEOUT 600 LABELS unit)

# add_python_suite(NAME FOLDER) runs pytest, whose marker 'validation' means the same as the label.
function(add_python_suite name folder)
  # Debian's own Python is the one that sees its packages.
  set(pytest /usr/bin/python3 -B -m pytest -p no:cacheprovider -o markers=validation ${folder} -m)
  add_test(NAME ${name} COMMAND ${pytest} "not validation"
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  add_test(NAME ${name}Validation COMMAND ${pytest} validation
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set(environment ERYTHRA_PROGRAM=$<TARGET_FILE:erythra> ERYTHRA_BUILD=${PROJECT_BINARY_DIR}
    PYTHONPATH=${PROJECT_SOURCE_DIR}/contrib/tools ${test_environment})
  set_tests_properties(${name} ${name}Validation PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600)
  set_tests_properties(${name}Validation PROPERTIES LABELS validation TIMEOUT 7200)
endfunction()

add_python_suite(Tools tools)
add_python_suite(Installation install)
