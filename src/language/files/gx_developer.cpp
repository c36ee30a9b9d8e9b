#include "language/files/gx_developer.hpp"

#include <algorithm>
#include <filesystem>

#include "language/files/cpus.hpp"
#include "language/files/tokens.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo::files {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

constexpr std::size_t file_heading_size = 0x44;
constexpr std::string_view signature = "\x40\x00\x22\x01"sv;
constexpr std::string_view settings_name = "gppw.gpj";

/// Those whose names, in lower case, pass the test: a project that has been through Windows has any case.
template <class Test>
std::vector<fs::path> entries_in(const fs::path& folder, Test test) {
  std::vector<fs::path> found;
  std::error_code error;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error);
       !error && entry != fs::directory_iterator(); entry.increment(error)) {
    if (test(lower(entry->path().filename().string()))) found.push_back(folder / entry->path().filename());
  }
  std::sort(found.begin(), found.end());
  return found;
}

std::optional<fs::path> entry_in(const fs::path& folder, std::string_view name) {
  const auto found = entries_in(folder, [&](const std::string& own) { return own == name; });
  return found.empty() ? std::nullopt : std::optional(found.front());
}

/// Only a program that lies where a project keeps it belongs to the settings above it.
std::optional<fs::path> settings_of(const std::string& program) {
  std::error_code ignored;
  fs::path folder = fs::absolute(program, ignored).lexically_normal().parent_path();
  for (const std::string_view name : {"body", "pou", "resource"}) {
    if (lower(folder.filename().string()) == name) folder = folder.parent_path();
  }
  return entry_in(folder, settings_name);
}

/// Of a line such as `CpuType TYPE_STRING "FX2N(C)"`.
std::string setting(const Source& settings, std::string_view key) {
  for (LineNumber number = 1; number <= settings.line_count(); ++number) {
    const auto words = split(settings.line(number), " \t\"");
    if (words.size() > 2 && words[0] == key) return std::string(words[2]);
  }
  return "";
}

}  // namespace

bool is_gx_developer_program(std::string_view bytes) {
  return bytes.starts_with(signature) ||
         (bytes.size() > file_heading_size && are_tokens(bytes.substr(file_heading_size)));
}

bool is_gx_developer_settings(const std::string& path) {
  return lower(fs::path(path).filename().string()) == settings_name;
}

std::optional<std::string> gx_developer_program_in(const std::string& path) {
  fs::path folder = path;
  std::error_code ignored;
  if (is_gx_developer_settings(path)) {
    folder = folder.parent_path();
  } else if (!fs::is_directory(folder, ignored)) {
    return std::nullopt;
  }
  for (const std::string_view name : {"resource", "pou", "body"})
    folder = entry_in(folder, name).value_or(folder);

  const auto programs = entries_in(folder, [](const std::string& name) { return name.ends_with(".wpg"); });
  if (programs.empty() && is_gx_developer_settings(path) && fs::exists(path, ignored)) {
    throw Problem(
        "cannot read {}: it holds only the settings of a GX Developer project, and there is no program "
        "beside it: "
        "copy the project's whole folder, with Resource/POU/Body/MAIN.wpg",
        path);
  }
  if (programs.size() < 2) return programs.empty() ? std::nullopt : std::optional(programs.front().string());
  std::vector<std::string> names;
  for (const fs::path& program : programs) names.push_back(program.string());
  throw Problem("{} has several programs, and an FX runs one: give {}", path, listed(names, "or"));
}

Listing read_gx_developer_program(const SourcePtr& file) {
  Mention cpu{"", {file}};
  if (const auto path = settings_of(file->name())) {
    const SourcePtr settings = read_source(path->string());
    if (setting(*settings, "PassFlag") == "TRUE")
      throw Problem("this project is protected by a password: remove that in GX Developer");
    cpu.name = setting(*settings, "CpuType");
  }
  // Another family's tokens would only be misread.
  static_cast<void>(model_for_cpu(cpu));
  const std::string_view bytes = file->bytes();
  return {.program = read_tokens(*file, bytes.substr(std::min(file_heading_size, bytes.size()))), .cpu = cpu};
}

}  // namespace hashigo::files
