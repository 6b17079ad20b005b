lumen_test(render
  SOURCES formats_test.cpp large_test.cpp text_test.cpp
  DEPENDS lumen_render nlohmann_json::nlohmann_json)

lumen_test(read_back
  SOURCES read_back_test.cpp
  DEPENDS lumen_api nlohmann_json::nlohmann_json)
