lumen_test(syntax
  SOURCES errors_test.cpp parsed.cpp parser_test.cpp stress_test.cpp
  DEPENDS lumen_syntax)
