lumen_library(api
  SOURCES check.cpp convert.cpp derive.cpp explore.cpp model.cpp port_graph.cpp port_graph_run.cpp
          run.cpp searching.cpp
  DEPENDS lumen_native lumen_library lumen_render lumen_space lumen_portgraph)
set_source_files_properties(model.cpp PROPERTIES COMPILE_DEFINITIONS LUMEN_VERSION="${PROJECT_VERSION}")
