lumen_library(syntax
  SOURCES builder.cpp lexer.cpp literals.cpp operand_stack.cpp operators.cpp parser.cpp
          pragmas.cpp quantifiers.cpp reader.cpp unparse.cpp
  DEPENDS lumen_base)
