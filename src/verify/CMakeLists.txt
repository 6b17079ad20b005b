lumen_library(verify
  SOURCES
    key_table.cpp memory.cpp state_store.cpp
  DEPENDS lumen_base Threads::Threads)
