lumen_test(engine
  SOURCES incremental_test.cpp random_program.cpp
  DEPENDS lumen_canon lumen_native)
set_tests_properties(engine PROPERTIES ENVIRONMENT LUMEN_CACHE=${PROJECT_BINARY_DIR}/cache)
