// hashigo map.

#include <algorithm>
#include <filesystem>

#include "cli/one_program.hpp"
#include "cli/table.hpp"
#include "cli/tags.hpp"
#include "devices/model_file.hpp"
#include "language/files/gx_developer.hpp"
#include "text/csv.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

std::string tag_type(Type type) {
  if (type == Type::bit || is_text(type))
    return type == Type::bit ? "bool" : type == Type::text ? "string" : "wstring";
  return fmt::format("{}{}", is_real(type) ? "float" : is_signed(type) ? "int" : "uint", 8 * size_of(type));
}

/// Counted from 1, after the table's digit.
std::string reference(bool is_bit, int address, int digits) {
  return fmt::format("{}{:0{}}", is_bit ? 0 : 4, address + 1, digits - 1);
}

std::vector<std::string> row_of(const Tag& tag) {
  const bool is_bit = tag.type == Type::bit;
  const auto spelt = [&](auto spell) {
    return spell(tag.addresses.first) + (tag.addresses.count() == 1 ? "" : "-" + spell(tag.addresses.last));
  };
  return {tag.name,
          is_bit ? "coil" : "register",
          spelt([](int address) { return std::to_string(address); }),
          spelt([](int address) { return fmt::format("0x{:04X}", address); }),
          tag.addresses.last < 9999 ? spelt([&](int address) { return reference(is_bit, address, 5); }) : "",
          spelt([&](int address) { return reference(is_bit, address, 6); }),
          tag_type(tag.type)};
}

bool is_program(const std::string& argument) {
  std::error_code ignored;
  // A folder or a file may happen to be called D or Y0.
  if (argument.find_first_of("./") == std::string::npos)
    return std::filesystem::is_directory(argument, ignored) && files::gx_developer_program_in(argument);
  return std::filesystem::exists(argument, ignored);
}

/// Unlike D0.3 and D0.UD, it is meant for a file, although it may be mistyped.
bool has_file_extension(const std::string& argument) {
  const std::string extension = upper(std::filesystem::path(argument).extension().string());
  const auto is_letter = [](char c) { return c >= 'A' && c <= 'Z'; };
  return extension.size() > 2 && std::all_of(extension.begin() + 1, extension.end(), is_letter) &&
         std::ranges::count(split(".UD .UL .DF .DT", " "), extension) == 0;
}

/// With a column of comments, if any of the tags has one.
Table table_of(const std::vector<Tag>& tags, const Program* program) {
  const auto comment_of = [&](const Tag& tag) {
    const bool is_one = program != nullptr && tag.name.find('-') == std::string::npos;
    return printable(is_one ? program->comment_of(tag.device.empty() ? tag.name : tag.device) : "");
  };
  const bool has_comments =
      std::any_of(tags.begin(), tags.end(), [&](const Tag& tag) { return !comment_of(tag).empty(); });
  Table rows{{"device", "table", "address", "hex", "5-digit", "6-digit", "type"}};
  if (has_comments) rows.back().emplace_back("comment");
  for (const Tag& tag : tags) {
    rows.push_back(row_of(tag));
    if (has_comments) rows.back().push_back(comment_of(tag));
  }
  return rows;
}

}  // namespace

int map(const Options& options) {
  const ProgramArguments arguments = split_arguments(options.arguments, [&](const std::string& one) {
    return is_program(one) || (&one == options.arguments.data() && has_file_extension(one));
  });
  const bool has_program = !arguments.files.empty();
  const OneProgram one =
      has_program ? load_one_program(options, arguments) : OneProgram{.names = arguments.names};
  // An HMI would import the tags of a draft as if they were all.
  if (has_program && !one.setup.plant) return failure;
  const Program* program = one.program.get();
  const ModelPtr model = has_program             ? program->model
                         : options.model.empty() ? load_model(default_model)
                                                 : chosen_model(options);
  const std::string& map_name = has_program ? one.entry().slave.modbus_map : options.modbus_map;
  const bool csv = options.format == "csv";
  const review::RegisterTypes types(*model, program);
  Tags tags(*model, *for_option("--modbus-map", [&] { return &model->modbus_map(map_name); }), types, csv);
  if (options.arguments.empty()) tags.add_blocks(nullptr);
  if (has_program && one.names.empty()) {
    if (program->variables) tags.add_variables(*program->variables);
    if (tags.list().empty()) tags.add_commented(program->comments);
    if (tags.list().empty())
      throw Problem(
          "this program has no variable or commented device that Modbus reaches: place one with AT, or name "
          "devices");
  }
  for (const std::string& name : one.names) tags.add(name);

  Table rows = table_of(tags.list(), program);
  if (!csv) {
    print_table(rows);
    if (model->has_images() && !model->modbus.note.empty())
      fmt::print(stderr, "note: {}\n", model->modbus.note);
    return success;
  }
  for (auto& row : rows) {
    for (std::string& cell : row) cell = csv_cell(cell);
    fmt::print("{}\n", joined(row, ","));
  }
  return success;
}

}  // namespace hashigo::cli
