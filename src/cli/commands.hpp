// The commands, and the options that they take. Each returns the exit status, and throws Problem or
// FileError for a wrong option or a file that cannot be used.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace hashigo::cli {

inline constexpr int success = 0;
/// A program is refused, a scenario fails, or the PLC faults in `sim`.
inline constexpr int failure = 1;
inline constexpr int bad_usage = 2;

/// As typed; empty where nothing was. Each command reads those that it offers.
struct Options {
  std::vector<std::string> arguments;
  std::string model;
  std::string encoding;
  std::string scan_time;
  std::string clock;
  std::vector<std::string> set;
  std::vector<std::string> print;
  std::string duration;
  std::string format = "text";
  std::string convert_to = "list";
  std::string schema;
  std::string junit;
  std::string lcov;
  std::string trace;
  std::vector<std::string> trace_values;
  std::string modbus_tcp;
  std::string mc_tcp;
  std::string engine;
  std::string shard;
  std::size_t jobs = 0;
  bool no_skip = false;
  std::string web;
  std::string web_token;
  std::string web_files;
  std::string link_format;
  std::string modbus_map;
  std::string max_connections;
  std::string speed;
  /// By the key of their protocol.
  std::map<std::string, std::string, std::less<>> lines;
  std::string com1;
  std::string com2;
  std::string station;
  std::string state;
  std::vector<std::string> allow;
  std::string target;
  std::vector<std::string> ignore;
  std::string export_to;
  std::string import_from;
  bool clear_unused = false;
  bool coverage = false;
  bool no_modbus_limits = false;
  bool no_link_sum = false;
  bool verbose = false;
  bool reload = false;
  bool read_only = false;
};

/// "--modbus-rtu" for the key "modbus_rtu" of a project.
std::string option_for(std::string_view key);

int new_project(const Options& options);
int run(const Options& options);
int sim(const Options& options);
int test(const Options& options);
int check(const Options& options);
int xref(const Options& options);
int convert(const Options& options);
int models(const Options& options);
int instructions(const Options& options);
int map(const Options& options);
int state(const Options& options);
int import_state(const Options& options);
int schema(const Options& options);
int manual(const Options& options);
/// `words` are those after "hashigo", up to the one that is being typed.
int complete(const std::vector<std::string>& words);

}  // namespace hashigo::cli
