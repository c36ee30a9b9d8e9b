#include "host/file_writers.hpp"

#include <sys/inotify.h>
#include <unistd.h>

#include <array>
#include <cstring>

namespace hashigo {
namespace {

/// Events name a file where it really lies, and not by a link to it.
std::filesystem::path real_path(const std::filesystem::path& file) {
  std::error_code ignored;
  return std::filesystem::weakly_canonical(std::filesystem::absolute(file, ignored), ignored);
}

}  // namespace

FileWriters::FileWriters() : descriptor_(inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {}

FileWriters::~FileWriters() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void FileWriters::follow(const std::filesystem::path& file) {
  const std::filesystem::path folder = real_path(file).parent_path();
  const int number =
      inotify_add_watch(descriptor_, folder.c_str(), IN_MODIFY | IN_CLOSE_WRITE | IN_DELETE | IN_MOVE);
  if (number >= 0) folders_[number] = folder;
}

void FileWriters::catch_up() {
  std::array<char, 16384> buffer{};
  for (ssize_t size = 0; (size = ::read(descriptor_, buffer.data(), buffer.size())) > 0;) {
    inotify_event event{};
    for (const char* next = buffer.data(); next < buffer.data() + size; next += sizeof event + event.len) {
      std::memcpy(&event, next, sizeof event);
      if ((event.mask & IN_Q_OVERFLOW) != 0) open_.clear();
      const auto folder = folders_.find(event.wd);
      if (folder == folders_.end() || event.len == 0) continue;
      const std::filesystem::path file = folder->second / (next + sizeof event);
      if ((event.mask & IN_MODIFY) != 0) {
        open_.insert(file);
      } else {
        open_.erase(file);
      }
    }
  }
}

bool FileWriters::is_being_written(const std::filesystem::path& file) const {
  return !open_.empty() && open_.contains(real_path(file));
}

}  // namespace hashigo
