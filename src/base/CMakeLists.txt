lumen_library(base
  SOURCES symbols.cpp
  DEPENDS Threads::Threads)
