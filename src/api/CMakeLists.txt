lumen_library(api
  SOURCES model.cpp run.cpp
  DEPENDS lumen_native lumen_library lumen_render)
set_source_files_properties(model.cpp PROPERTIES COMPILE_DEFINITIONS LUMEN_VERSION="${PROJECT_VERSION}")
