lumen_test(render
  SOURCES formats_test.cpp large_test.cpp text_test.cpp
  DEPENDS lumen_render nlohmann_json::nlohmann_json)
