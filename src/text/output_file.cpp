#include "text/output_file.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "text/problem.hpp"

namespace hashigo {
namespace {

[[noreturn]] void fail_to_write(const std::string& path, int cause) {
  throw Problem("cannot write {}: {}", path, std::generic_category().message(cause));
}

/// Writes a new file beside the old one, and then gives it the name. False if the folder does not allow that,
/// or if the new file could not stand for the old: it would have another owner, or a link would be broken.
bool replace_by_renaming(const std::string& path, std::string_view text) {
  struct stat old {};
  if (lstat(path.c_str(), &old) != 0 || !S_ISREG(old.st_mode) || old.st_nlink > 1) return false;
  std::string draft = (std::filesystem::path(path).parent_path() / ".hashigo-XXXXXX").string();
  const int file = mkstemp(draft.data());
  if (file < 0) return false;
  const bool is_alike = fchown(file, old.st_uid, old.st_gid) == 0 && fchmod(file, old.st_mode) == 0;
  int cause = 0;
  while (is_alike && cause == 0 && !text.empty()) {
    const ssize_t size = ::write(file, text.data(), text.size());
    if (size < 0) cause = errno;
    if (size > 0) text.remove_prefix(static_cast<std::size_t>(size));
  }
  if (::close(file) != 0 && cause == 0) cause = errno;
  if (is_alike && cause == 0 && std::rename(draft.c_str(), path.c_str()) == 0) return true;
  unlink(draft.c_str());
  if (cause != 0) fail_to_write(path, cause);
  return false;
}

}  // namespace

OutputFile::OutputFile(std::string path)
    : path_(std::move(path)),
      stream_(standard_stream_at(path_), [](std::FILE* own) { return std::fflush(own); }) {
  if (!stream_)
    stream_ = Stream(std::fopen(path_.c_str(), "wb"), [](std::FILE* own) { return std::fclose(own); });
  check(stream_ != nullptr);
}

void OutputFile::write(std::string_view text) {
  check(text.empty() || std::fwrite(text.data(), 1, text.size(), stream_.get()) == text.size());
}

void OutputFile::close() {
  if (stream_) check(stream_.get_deleter()(stream_.release()) == 0);
}

void OutputFile::check(bool has_worked) const {
  if (!has_worked) fail_to_write(path_, errno);
}

void replace_file(const std::string& path, std::string_view text) {
  if (standard_stream_at(path) == nullptr && replace_by_renaming(path, text)) return;
  OutputFile file(path);
  file.write(text);
  file.close();
}

std::FILE* standard_stream_at(const std::string& path) {
  struct stat named {};
  if (stat(path.c_str(), &named) != 0) return nullptr;
  for (std::FILE* stream : {stdout, stderr}) {
    struct stat own {};
    if (fstat(fileno(stream), &own) == 0 && own.st_dev == named.st_dev && own.st_ino == named.st_ino)
      return stream;
  }
  return nullptr;
}

}  // namespace hashigo
