#include "support/fixtures.hpp"

#include <random>

#include "devices/model_file.hpp"
#include "text/output_file.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo::test {

std::string lines_of(std::string_view list) {
  std::string text(list);
  for (auto at = text.find(" / "); at != std::string::npos; at = text.find(" / ", at))
    text.replace(at, 3, "\n");
  return text;
}

LoadResult load_text(std::string_view list, std::string_view model) {
  return load_program({std::make_shared<const Source>("test.il", lines_of(list))},
                      model.empty() ? nullptr : load_model(model));
}

Plc plc_of(std::string_view list, std::string_view model) {
  const LoadResult result = load_text(list, model);
  if (!result.program) throw Problem("{}", result.diagnostics.render());
  return Plc(result.program);
}

void set(Plc& plc, std::string_view assignments) {
  for (const auto one : split(assignments, " ")) {
    const auto sides = split(one, "=");
    const ValueRef target = resolve_value(plc.model(), plc.program().variables.get(), sides.front());
    plc.write(target, target.parse(sides.back()));
  }
}

std::int64_t get(const Plc& plc, std::string_view name) {
  return std::get<std::int64_t>(plc.read(resolve_value(plc.model(), plc.program().variables.get(), name)));
}

bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

std::string thrown_by(const std::function<void()>& action) {
  try {
    action();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "";
}

ScratchFolder::ScratchFolder()
    : path_(std::filesystem::temp_directory_path() / fmt::format("hashigo-{:x}", std::random_device()())) {
  std::filesystem::create_directory(path_);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::write(const std::string& name, std::string_view text) const {
  std::filesystem::create_directories((path_ / name).parent_path());
  OutputFile file((path_ / name).string());
  file.write(text);
  file.close();
  return (path_ / name).string();
}

}  // namespace hashigo::test
