lumen_program(lumen
  SOURCES command_line.cpp derive_commands.cpp main.cpp run_command.cpp search_commands.cpp
          terminal.cpp
  DEPENDS lumen_api CLI11::CLI11)
