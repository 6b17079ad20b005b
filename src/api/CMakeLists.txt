lumen_library(api
  SOURCES check.cpp explore.cpp model.cpp run.cpp searching.cpp
  DEPENDS lumen_native lumen_library lumen_render lumen_space)
set_source_files_properties(model.cpp PROPERTIES COMPILE_DEFINITIONS LUMEN_VERSION="${PROJECT_VERSION}")
