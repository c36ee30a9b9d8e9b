#include "language/files/folder.hpp"

#include <algorithm>
#include <filesystem>

#include "language/files/gx_developer.hpp"
#include "text/problem.hpp"
#include "text/source.hpp"
#include "text/spelling.hpp"

namespace hashigo::files {

std::vector<std::string> program_files_in(const std::string& path) {
  constexpr int most_entries = 100'000;
  std::error_code error;
  if (!std::filesystem::is_directory(path, error) || gx_developer_program_in(path)) return {path};
  std::vector<std::string> texts;
  std::vector<std::string> exports;
  int entries = 0;
  for (std::filesystem::recursive_directory_iterator next(path, error), end; !error && next != end;
       next.increment(error)) {
    if (++entries > most_entries)
      throw Problem("cannot read {}: it holds more than {} files", path, most_entries);
    const std::string name = lower(next->path().filename().string());
    // OpenPLC writes a second copy of the program into build.
    if (name.starts_with('.') || name == "build") {
      next.disable_recursion_pending();
    } else if (std::error_code ignored; next->is_regular_file(ignored)) {
      if (has_structured_text_extension(name)) texts.push_back(next->path().string());
      if (name.ends_with(".xml") && name != "beremiz.xml") exports.push_back(next->path().string());
    }
  }
  if (error) throw Problem("cannot read {}: {}", path, error.message());
  // The other XML files of an OpenPLC or Beremiz project hold its settings.
  const std::string project = (std::filesystem::path(path) / "plc.xml").string();
  if (std::ranges::count(exports, project) > 0) exports = {project};
  if (texts.empty()) texts = std::move(exports);
  if (texts.empty()) throw Problem("cannot read {}: it is a folder with no .st file in it", path);
  std::ranges::sort(texts);
  return texts;
}

}  // namespace hashigo::files
