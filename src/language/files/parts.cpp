#include "language/files/parts.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <utility>

#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo::files {
namespace {

constexpr std::string_view part_mark = "// hashigo: part ";

}  // namespace

std::string part_heading(const Source& source) {
  std::filesystem::path name = printable(source.file_name());
  // What was made from XML has the name of that.
  if (source.is_structured_text() && !has_structured_text_extension(name.string()))
    name.replace_extension(".st");
  return fmt::format("{}{}\n", part_mark, name.string());
}

std::vector<SourcePtr> parts_of(const SourcePtr& source) {
  if (source->text().find(part_mark) == std::string::npos) return {source};
  std::vector<SourcePtr> parts;
  std::string name;
  std::string text;
  std::vector<LineNumber> origins;
  const auto end_part = [&] {
    if (text.empty()) return;
    auto part =
        std::make_shared<Source>(source->name(), std::exchange(text, {}), std::exchange(origins, {}), utf8);
    part->name_part(name);
    parts.push_back(std::move(part));
  };
  for (LineNumber number = 1; number <= source->line_count(); ++number) {
    const std::string_view line = source->line(number);
    if (line.starts_with(part_mark)) {
      end_part();
      name = trim(line.substr(part_mark.size()));
    } else {
      text.append(line) += '\n';
      origins.push_back(source->origin(number));
    }
  }
  end_part();
  return parts.empty() ? std::vector{source} : parts;
}

}  // namespace hashigo::files
