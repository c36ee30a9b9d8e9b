#include "language/files/folder.hpp"

#include <algorithm>
#include <filesystem>

#include "language/files/gx_developer.hpp"
#include "text/problem.hpp"
#include "text/source.hpp"
#include "text/spelling.hpp"

namespace hashigo::files {
namespace {

/// A folder is read only for its ST or XML. Programs of other kinds must be named one by one.
bool is_other_program(const std::string& name) {
  const std::string extension = std::filesystem::path(name).extension().string();
  return is_gx_developer_settings(name) || name == "project.json" ||
         std::ranges::count(split(".il .gxw .wpg .csv", " "), extension) > 0;
}

[[noreturn]] void refuse_folder(const std::string& path, std::vector<std::string> others) {
  constexpr std::size_t most_named = 3;
  // A project stands for the files that belong to it.
  for (const std::string_view ending : {"project.json", "gppw.gpj", ".gxw", ".il"}) {
    const auto is_another = [&](const std::string& file) { return !lower(file).ends_with(ending); };
    if (!std::ranges::all_of(others, is_another)) std::erase_if(others, is_another);
  }
  if (others.empty()) throw Problem("cannot read {}: it is a folder with no .st file in it", path);
  std::ranges::sort(others);
  const bool has_more = others.size() > most_named;
  others.resize(std::min(others.size(), most_named));
  const bool are_gx_developer = is_gx_developer_settings(others.front());
  for (std::string& file : others) {
    if (!are_gx_developer) continue;
    // This throws if the project has no program.
    gx_developer_program_in(file);
    file = std::filesystem::path(file).parent_path().string();
  }
  if (has_more) others.emplace_back("another");
  throw Problem("cannot read {}: {}: give {}", path,
                are_gx_developer ? "it is a folder, and the GX Developer project lies further down in it"
                                 : "it is a folder, and only Structured Text or PLCopen XML is read from one",
                listed(others, "or"));
}

}  // namespace

std::vector<std::string> program_files_in(const std::string& path) {
  constexpr int most_entries = 100'000;
  std::error_code error;
  if (!std::filesystem::is_directory(path, error) || gx_developer_program_in(path)) return {path};
  std::vector<std::string> texts;
  std::vector<std::string> exports;
  std::vector<std::string> others;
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
      if (is_other_program(name)) others.push_back(next->path().string());
      if (name.ends_with(".xml") && name != "beremiz.xml") exports.push_back(next->path().string());
    }
  }
  if (error) throw Problem("cannot read {}: {}", path, error.message());
  // The other XML files of an OpenPLC or Beremiz project hold its settings.
  const std::string project = (std::filesystem::path(path) / "plc.xml").string();
  if (std::ranges::count(exports, project) > 0) exports = {project};
  if (texts.empty()) texts = std::move(exports);
  if (texts.empty()) refuse_folder(path, std::move(others));
  std::ranges::sort(texts);
  return texts;
}

}  // namespace hashigo::files
