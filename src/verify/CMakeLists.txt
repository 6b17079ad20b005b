lumen_library(verify
  SOURCES
    adjacency.cpp explore.cpp frontier.cpp key_table.cpp memory.cpp search.cpp state_store.cpp
    supervisor.cpp system_memory.cpp
  DEPENDS lumen_base Threads::Threads)
