#include "devices/model.hpp"

#include <algorithm>

#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

std::pair<std::string_view, std::string_view> letters_and_digits(std::string_view text) {
  const auto parts = split_device(text);
  if (parts.first.empty() || parts.second.empty()) {
    throw Problem("'{}' is not a device: write its letter and number, such as X0 or D100", text);
  }
  return parts;
}

const Device& device_named(const Model& model, std::string_view letters, std::string_view digits) {
  if (const Device* device = model.find_device(letters)) return *device;
  if (letters.starts_with('%') && !model.has_images())
    throw Problem("{} has no % addresses: name a device, such as D0", model.name);
  std::vector<std::string> names;
  for (const Device& device : model.devices) {
    if (device.kind != DeviceKind::current_value && device.kind != DeviceKind::coil_image) {
      names.push_back(device.name);
    }
  }
  throw Problem("{}{} does not exist on {}: its devices are {}", upper(letters), digits, model.name,
                listed(names, "and"));
}

}  // namespace

const Device* Model::find_device(std::string_view letters) const {
  std::string wanted = upper(letters);
  // A shell would eat the backslash of U0\G10, and a Japanese keyboard has a yen sign in its place.
  if (wanted.size() >= 3 && decimal_digits.find(wanted[1]) != std::string_view::npos) {
    const std::string mark = wanted.substr(2, wanted.size() - 3);
    if (mark.empty() || mark == "¥" || mark == "￥") wanted.replace(2, mark.size(), "\\");
  }
  for (const Device& device : devices) {
    if (device.name == wanted) return &device;
  }
  return nullptr;
}

bool Model::looks_like_device(std::string_view text) const {
  const auto [letters, digits] = split_device(text);
  return !digits.empty() && digits.find_first_not_of(decimal_digits) == std::string_view::npos &&
         find_device(letters) != nullptr;
}

bool Model::has_device(std::string_view text) const {
  if (!looks_like_device(text)) return false;
  const auto [letters, digits] = letters_and_digits(text);
  const Device& device = *find_device(letters);
  const std::int64_t number = parse_integer(digits, device.radix).value_or(-1);
  return std::in_range<int>(number) && device.area_of(static_cast<int>(number)) != nullptr;
}

bool Model::is_missing(std::string_view word) const {
  return std::any_of(missing_instructions.begin(), missing_instructions.end(), [&](const Mention& one) {
    return one.name == word || (one.name.ends_with('*') &&
                                word.starts_with(std::string_view(one.name).substr(0, one.name.size() - 1)));
  });
}

Address Model::address(std::string_view text) const {
  const auto [letters, digits] = letters_and_digits(text);
  return address(letters, digits);
}

Address Model::address(std::string_view letters, std::string_view digits) const {
  const Device& device = device_named(*this, letters, digits);
  const int number = device.number_from(digits);
  const Area* area = device.area_of(number);
  if (area != nullptr && area->use != Area::Use::spare) return {&device, area, number};

  std::vector<std::string> ranges;
  for (const Range range : device.ranges()) {
    ranges.push_back(fmt::format("from {} to {}", device.name_of(range.first), device.name_of(range.last)));
  }
  if (device.is_dotted())
    throw Problem("{} has no terminal on {}: those run {}", device.name_of(number), name,
                  listed(ranges, "and"));
  throw Problem("{} does not exist on {}: {} runs {}", device.name_of(number), name, device.name,
                listed(ranges, "and"));
}

std::pair<const Device*, Range> Model::device_range(std::string_view text) const {
  const auto ends = split(text, "-");
  if (ends.empty() || ends.size() > 2) throw Problem("'{}' is not a range: write it like D0-D99", text);
  const auto [letters, first] = letters_and_digits(trim(ends.front()));
  const Device& device = device_named(*this, letters, first);
  std::string_view last = trim(ends.back());
  if (upper(last).starts_with(device.name)) last.remove_prefix(device.name.size());
  if (!parse_integer(last.substr(0, device.is_dotted() ? last.find('.') : last.size())))
    throw Problem("'{}' is not a range: both ends must be {} devices", text, device.name);
  const Range range{device.number_from(first), device.number_from(last)};
  if (range.count() < 1) throw Problem("{} runs backwards: write the lower number first", text);
  return {&device, range};
}

std::optional<Address> Model::address_at(Offset offset) const {
  for (const Device& device : devices) {
    for (const Area& area : device.areas) {
      const Offset each = size_of(area.type);
      if (Extent{area.offset, static_cast<Offset>(area.numbers.count()) * each}.contains(offset)) {
        return Address{&device, &area, area.numbers.first + static_cast<int>((offset - area.offset) / each)};
      }
    }
  }
  return std::nullopt;
}

std::string Model::name_at(Offset offset) const {
  const auto found = address_at(offset);
  return found ? found->name() : "";
}

Address Model::current_value(const Address& timer_or_counter) const {
  const Device* values = find_device(timer_or_counter.device->name + "N");
  return {values, values->area_of(timer_or_counter.number), timer_or_counter.number};
}

bool Model::starts_pair(const Address& index_register) const {
  if (index_register.device->kind != DeviceKind::index) return false;
  return std::any_of(devices.begin(), devices.end(), [&](const Device& other) {
    const Area* area = other.kind == DeviceKind::index ? other.area_of(index_register.number) : nullptr;
    return area != nullptr && area->offset == index_register.offset() + size_of(Type::i16);
  });
}

const Special* Model::special(const Address& device) const {
  for (const Special& entry : specials) {
    if (entry.device == device.device && entry.numbers.contains(device.number)) return &entry;
  }
  return nullptr;
}

const ModbusMap& Model::modbus_map(std::string_view map_name) const {
  std::vector<std::string> names;
  for (const ModbusMap& map : modbus_maps) {
    if (map_name.empty() || lower(map.name) == lower(map_name)) return map;
    if (!map.name.empty()) names.push_back(map.name);
  }
  if (names.empty()) throw Problem("{} has only one Modbus map: leave out the name {}", name, map_name);
  throw Problem("{} has no Modbus map called {}: use {}", name, map_name, listed(names, "or"));
}

void Model::set_terminals(Memory& target, Offset byte, Offset first_bit, Offset count) const {
  if (!input_image.bytes.contains(byte)) return;
  const Offset first = 8 * (byte - input_image.bytes.offset) + first_bit;
  for (Offset number = first; number < std::min(first + count, input_image.terminals); ++number)
    set_bit(target, inputs.offset + number,
            ((*target.at(input_image.bytes.offset + number / 8) >> (number % 8)) & 1) != 0);
}

void Model::set_bit(Memory& target, Offset bit, bool value) const {
  target.set(bit, value);
  if (inputs.contains(bit)) target.set(terminals.offset + (bit - inputs.offset), value);
}

}  // namespace hashigo
