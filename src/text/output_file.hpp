// Writes files, and never fails silently. Whether a path may be written at all is for text/outputs.hpp.
#pragma once

#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

namespace hashigo {

/// Every method throws Problem, naming the file and the cause.
class OutputFile {
 public:
  /// It empties the file; but where the standard output or error goes, it adds to what they hold.
  explicit OutputFile(std::string path);

  void write(std::string_view text);
  /// Only this tells whether the last bytes fitted on the disk.
  void close();

 private:
  using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  void check(bool has_worked) const;

  std::string path_;
  Stream stream_;
};

/// Writes a whole file. An earlier one stays as it was if the disk is full, unless the path is a link.
/// Throws Problem.
void replace_file(const std::string& path, std::string_view text);

/// The standard output or error, if the path leads to the same file or pipe; or else null.
std::FILE* standard_stream_at(const std::string& path);

}  // namespace hashigo
