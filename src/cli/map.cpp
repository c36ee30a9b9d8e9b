// hashigo map.

#include <algorithm>
#include <filesystem>

#include "cli/loading.hpp"
#include "cli/table.hpp"
#include "devices/model_file.hpp"
#include "language/files/gx_developer.hpp"
#include "text/csv.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

/// Devices in a row, at addresses in a row.
struct Tag {
  std::string name;
  Type type;
  Range addresses;
  /// The device whose comment it has, if that is not its name.
  std::string device{};
};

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

class Tags {
 public:
  Tags(const Model& model, const ModbusMap& map, bool one_by_one)
      : model_(model), map_(map), one_by_one_(one_by_one) {}

  const std::vector<Tag>& list() const { return tags_; }

  /// The blocks of one device, or of all for null.
  void add_blocks(const Device* device) {
    const std::size_t before = tags_.size();
    for (const AddressTable* table : {&map_.bits, &map_.words}) {
      for (const AddressBlock& block : *table) {
        if (device == nullptr || block.start.device == device) add_block(block);
      }
    }
    if (device != nullptr && tags_.size() == before) refuse(device->name);
  }

  void add(std::string_view text) {
    if (text.starts_with('%') && model_.has_images()) return add_image_addresses(upper(text));
    if (const Device* device = model_.find_device(text)) return add_blocks(device);
    if (text.find('-') == std::string_view::npos) return add_value(ValueRef::resolve(model_, text));
    const auto [device, numbers] = model_.device_range(text);
    for (int number = numbers.first; number <= numbers.last; ++number) {
      add_value(ValueRef::resolve(model_, device->name_of(number)));
    }
  }

  /// Those of a program's variables that lie on devices with an address.
  void add_variables(const Variables& variables) {
    variables.for_each_leaf([&](const Leaf& leaf) {
      const auto mark = leaf.name.find('#');
      for (int i = 0; leaf.is_placed && !leaf.is_hidden && i < leaf.numbers.count(); ++i) {
        const std::string name = mark == std::string::npos ? leaf.name
                                                           : fmt::format("{}{}]", leaf.name.substr(0, mark),
                                                                         leaf.numbers.first + i);
        const Offset offset = leaf.offset + static_cast<Offset>(i) * leaf.type->size;
        const Address device = *model_.address_at(offset);
        if (device.device->name.starts_with('%')) {
          if (add_in_image(name, offset, leaf.bit, leaf.type->storage)) continue;
          fmt::print(stderr, "warning: {} has no Modbus address\n", name);
          return;
        }
        const auto address = map_.address_of(device);
        if (!address) {
          fmt::print(stderr, "warning: {} lies on {}, which has no Modbus address\n", leaf.name,
                     device.name());
          return;
        }
        // What is less than a register is found by its place in that.
        const bool is_part = device.type() != Type::bit && leaf.type->size == 1;
        const int bit = 8 * static_cast<int>(offset - device.offset()) + std::max(leaf.bit, 0);
        tags_.push_back({is_part ? fmt::format("{} (bit {})", name, bit) : name,
                         is_part ? Type::u16 : leaf.type->storage,
                         {*address, *address},
                         device.name()});
      }
    });
  }

  /// Those of the commented devices that have an address; for a timer or counter, its value too.
  void add_commented(const DeviceComments& comments) {
    for (const auto& [name, comment] : comments.entries()) {
      if (!model_.has_device(name)) continue;
      std::vector<Address> devices{model_.address(name)};
      const DeviceKind kind = devices.front().device->kind;
      if (kind == DeviceKind::timer || kind == DeviceKind::counter)
        devices.push_back(model_.current_value(devices.front()));
      for (const Address& device : devices) {
        if (const auto address = map_.address_of(device))
          tags_.push_back({device.name(), device.type(), {*address, *address}});
      }
    }
  }

 private:
  /// False if it has no address.
  bool add_in_image(const std::string& name, Offset offset, int bit, Type type) {
    const auto place = map_.place_in_image(offset, bit, type);
    if (!place) return false;
    tags_.push_back({place->bit ? fmt::format("{} (bit {})", name, *place->bit) : name,
                     place->is_coil ? Type::bit
                     : place->bit   ? Type::u16
                                    : type,
                     {place->address, place->address},
                     name});
    return true;
  }

  void add_image_value(const std::string& text) {
    const ValueRef value = ValueRef::resolve(model_, text);
    const bool is_bit = value.shape == ValueRef::Shape::bit_of_word;
    if (add_in_image(value.name, value.offset, is_bit ? static_cast<int>(value.bits) : -1, value.type))
      return;
    if (is_bit && map_.place_in_image(value.offset, -1, Type::u8))
      throw Problem("{} has no Modbus address of its own: ask for {}", value.name, value.address.name());
    refuse(value.name);
  }

  /// One, a range, or all that start with some letters, such as %Q or %MW.
  void add_image_addresses(const std::string& text) {
    const auto ends = split(text, "-");
    if (text.find_first_of(decimal_digits) == std::string::npos) {
      const std::size_t before = tags_.size();
      for (const AddressTable* table : {&map_.bits, &map_.words}) {
        for (const AddressBlock& block : *table) {
          if (block.name_at(block.addresses.first).starts_with(text)) add_block(block);
        }
      }
      if (tags_.size() == before) refuse(text);
    } else if (ends.size() != 2) {
      add_image_value(text);
    } else if (const ValueRef first = ValueRef::resolve(model_, ends.front());
               first.shape == ValueRef::Shape::whole) {
      const auto [device, numbers] = model_.device_range(text);
      for (int number = numbers.first; number <= numbers.last; ++number)
        add_image_value(device->name_of(number));
    } else {
      const ValueRef last = ValueRef::resolve(model_, ends.back());
      const auto number_of = [](const ValueRef& bit) {
        return 8 * static_cast<int>(bit.offset - bit.address.area->offset) + static_cast<int>(bit.bits);
      };
      if (last.address.device != first.address.device || last.shape != first.shape ||
          number_of(last) < number_of(first))
        throw Problem("'{}' is not a range: write it like %QX0.0-%QX1.7", text);
      for (int bit = number_of(first); bit <= number_of(last); ++bit)
        add_image_value(first.address.device->name_of_bit(bit));
    }
  }

  void add_block(const AddressBlock& block) {
    if (!one_by_one_) {
      const Range all = block.addresses;
      return tags_.push_back({block.splits_bytes() ? block.name_at(all.first) + '-' + block.name_at(all.last)
                                                   : block.start.device->name_of(block.numbers()),
                              block.type(), all});
    }
    for (int address = block.addresses.first; address <= block.addresses.last;
         address += block.addresses_each()) {
      if (block.start.device->area_of(block.number_at(address))->use == Area::Use::spare) continue;
      tags_.push_back({block.name_at(address), block.type(), {address, address}});
    }
  }

  void add_value(const ValueRef& value) {
    if (value.shape == ValueRef::Shape::bit_group && value.bits == 16) {
      if (const auto word = map_.register_of(value.address))
        return tags_.push_back({value.name, Type::u16, {*word, *word}});
    }
    if (value.shape != ValueRef::Shape::whole) {
      throw Problem("{} has no Modbus address of its own: ask for {}", value.name, value.address.name());
    }
    const auto address = map_.address_of(value.address);
    if (!address) refuse(value.name);
    tags_.push_back({value.name, value.type, {*address, *address}});
  }

  [[noreturn]] void refuse(const std::string& name) const {
    throw Problem("{} has no Modbus address on {}{}: 'hashigo map' lists those that have", name, model_.name,
                  map_.name.empty() ? "" : " in " + map_.name);
  }

  const Model& model_;
  const ModbusMap& map_;
  bool one_by_one_;
  std::vector<Tag> tags_;
};

bool is_program(const std::string& argument) {
  std::error_code ignored;
  // A folder or a file may happen to be called D or Y0.
  if (argument.find_first_of("./") == std::string::npos)
    return std::filesystem::is_directory(argument, ignored) && files::gx_developer_program_in(argument);
  return std::filesystem::exists(argument, ignored);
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
  Options loading = options;
  std::vector<std::string> devices;
  loading.arguments.clear();
  for (const std::string& argument : options.arguments)
    (is_program(argument) ? loading.arguments : devices).push_back(argument);
  const bool has_program = !loading.arguments.empty();
  Setup setup = has_program ? load(loading) : Setup{};
  if (has_program && !setup.plant) return failure;
  if (setup.plcs.size() > 1) throw Problem("this project has several programs: give the files of one");
  const Program* program = has_program ? &setup.plant->plc().program() : nullptr;
  const ModelPtr model = has_program             ? program->model
                         : options.model.empty() ? load_model(default_model)
                                                 : chosen_model(options);
  const std::string& map_name = has_program ? setup.plcs.front().slave.modbus_map : options.modbus_map;
  const bool csv = options.format == "csv";
  Tags tags(*model, *for_option("--modbus-map", [&] { return &model->modbus_map(map_name); }), csv);
  if (options.arguments.empty()) tags.add_blocks(nullptr);
  if (has_program && devices.empty()) {
    if (program->variables) tags.add_variables(*program->variables);
    if (tags.list().empty()) tags.add_commented(program->comments);
    if (tags.list().empty())
      throw Problem(
          "this program has no variable or commented device that Modbus reaches: place one with AT, or name "
          "devices");
  }
  for (const std::string& argument : devices) {
    for (const std::string_view name : split(argument, ", ")) tags.add(name);
  }

  Table rows = table_of(tags.list(), program);
  if (!csv) {
    print_table(rows);
    if (model->has_images() && !model->modbus.note.empty())
      fmt::print(stderr, "note: {}\n", model->modbus.note);
    return success;
  }
  for (auto& row : rows) {
    row.back() = csv_cell(row.back());
    fmt::print("{}\n", joined(row, ","));
  }
  return success;
}

}  // namespace hashigo::cli
