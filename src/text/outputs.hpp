// Decides where a command may write, so that no result ever takes the place of a user's own file.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>

namespace hashigo {

/// A kind of result, such as a JUnit report. It may replace only an earlier one of its own kind.
struct OutputKind {
  /// With its article: "a JUnit report".
  std::string_view name;
  /// Tells by the first few lines of a file, of which the long ones are cut.
  bool (*is_start)(std::string_view lines);
};

/// The files of one command. Paths count as the same if they lead to the same file, by any spelling or link.
/// Name them all before anything is written, with the inputs first.
class Outputs {
 public:
  /// No later output may go there. `role` completes "which is": "an input of this command".
  void protect(const std::string& path, std::string role = "an input of this command");

  /// The path may lead to no file yet, an empty one, an earlier result of that kind, a device, a pipe, or the
  /// standard output. Throws Problem for anything else, and if it cannot be written. It changes no file.
  void add(const std::string& path, const OutputKind& kind);

  /// A state file and the logs that SQLite keeps beside it. What it holds is left to its reader, and so is a
  /// second PLC that asks for it. Throws Problem.
  void add_state(const std::string& path);
  void protect_state(const std::string& path);

 private:
  void require_free(const std::string& path) const;

  /// What each file is, by its path with no links in it.
  std::map<std::filesystem::path, std::string> roles_;
};

}  // namespace hashigo
