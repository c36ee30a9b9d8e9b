#include "text/outputs.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <limits>

#include "text/output_file.hpp"
#include "text/problem.hpp"
#include "text/source.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

namespace fs = std::filesystem;

constexpr std::array<std::string_view, 3> state_log_endings{"-wal", "-shm", "-journal"};
constexpr std::string_view state_role = "a state file";
constexpr std::string_view state_log_role = "a part of a state file";

/// Where writing to the path would end up. It also follows a link to a file that is not there yet.
fs::path real_path(const std::string& given) {
  constexpr int most_links = 40;
  std::error_code error;
  fs::path path = fs::absolute(given, error);
  for (int links = 0; links < most_links && fs::is_symlink(path, error); ++links)
    path = path.parent_path() / fs::read_symlink(path, error);
  const fs::path real = fs::weakly_canonical(path, error);
  return error ? path : real;
}

std::string first_lines(const fs::path& path) {
  constexpr int most_lines = 8;
  std::ifstream file(path, std::ios::binary);
  std::string lines;
  std::array<char, 1024> start{};
  for (int count = 0; count < most_lines && file.peek() != EOF; ++count) {
    file.get(start.data(), start.size());
    lines.append(start.data(), static_cast<std::size_t>(file.gcount())) += '\n';
    // An empty line counts as a failure.
    file.clear();
    file.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
  }
  return lines;
}

/// Such a log is often empty or absent, and yet SQLite will use it.
bool is_state_log(const fs::path& real) {
  return std::ranges::any_of(state_log_endings, [name = real.string()](std::string_view ending) {
    if (!name.ends_with(ending)) return false;
    const std::string database = name.substr(0, name.size() - ending.size());
    std::error_code ignored;
    return fs::is_regular_file(database, ignored) && first_lines(database).starts_with("SQLite format 3");
  });
}

/// An editor may have emptied it for a moment, so only its name tells.
bool is_named_as_source(const fs::path& path) {
  const std::string extension = lower(path.extension().string());
  return extension == ".il" || extension == ".scenario" || has_structured_text_extension(path.string());
}

[[noreturn]] void refuse_overwriting(const std::string& path, std::string_view role) {
  throw Problem("this would overwrite {}, which is {}: it is left as it was; name another file", path, role);
}

/// Tries it, and leaves nothing behind.
void require_writable(const std::string& path) {
  std::error_code ignored;
  const bool was_there = fs::exists(path, ignored);
  if (!std::ofstream(path, std::ios::app))
    throw Problem("cannot write {}: {}", path, std::generic_category().message(errno));
  if (!was_there) fs::remove(real_path(path), ignored);
}

}  // namespace

void Outputs::protect(const std::string& path, std::string role) {
  roles_.insert({real_path(path), std::move(role)});
}

void Outputs::require_free(const std::string& path) const {
  const fs::path real = real_path(path);
  if (const auto same = roles_.find(real); same != roles_.end()) refuse_overwriting(path, same->second);
  if (is_state_log(real)) refuse_overwriting(path, state_log_role);
  std::error_code error;
  if (!fs::is_regular_file(path, error)) return;
  if (fs::hard_link_count(path, error) > 1) {
    for (const auto& [other, role] : roles_) {
      if (fs::equivalent(path, other, error)) refuse_overwriting(path, role);
    }
  }
  if (is_named_as_source(path) || is_named_as_source(real))
    refuse_overwriting(path, "a program or a scenario");
}

void Outputs::add(const std::string& path, const OutputKind& kind) {
  std::error_code ignored;
  if (fs::is_other(path, ignored)) return;
  require_free(path);
  if (standard_stream_at(path) != nullptr) return;
  require_writable(path);
  if (fs::exists(path, ignored) && !fs::is_empty(path, ignored) && !kind.is_start(first_lines(path)))
    refuse_overwriting(path, fmt::format("not {}", kind.name));
  protect(path, fmt::format("where this command writes {}", kind.name));
}

void Outputs::add_state(const std::string& path) {
  const fs::path real = real_path(path);
  if (const auto same = roles_.find(real); same != roles_.end() && same->second == state_role) return;
  require_free(path);
  for (const std::string_view ending : state_log_endings) {
    const std::string log = real.string() + std::string(ending);
    if (const auto same = roles_.find(log); same != roles_.end()) refuse_overwriting(log, same->second);
  }
  protect_state(path);
}

void Outputs::protect_state(const std::string& path) {
  protect(path, std::string(state_role));
  for (const std::string_view ending : state_log_endings)
    protect(real_path(path).string() + std::string(ending), std::string(state_log_role));
}

}  // namespace hashigo
