// Knows which files a process has written to and not yet closed, where the system tells of that.
#pragma once

#include <filesystem>
#include <map>
#include <set>

namespace hashigo {

class FileWriters {
 public:
  FileWriters();
  FileWriters(const FileWriters&) = delete;
  FileWriters& operator=(const FileWriters&) = delete;
  ~FileWriters();

  /// From now on, it knows of the files in that one's folder.
  void follow(const std::filesystem::path& file);
  /// Takes in what has happened since the last call.
  void catch_up();
  bool is_being_written(const std::filesystem::path& file) const;

 private:
  int descriptor_;
  /// By the number that the system has given each.
  std::map<int, std::filesystem::path> folders_;
  std::set<std::filesystem::path> open_;
};

}  // namespace hashigo
