lumen_test(library
  SOURCES modules_test.cpp record_table_test.cpp
  DEPENDS lumen_library lumen_space lumen_syntax)
