#include "cli/tags.hpp"

#include <algorithm>

#include "devices/value.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {

void Tags::add_blocks(const Device* device) {
  const std::size_t before = tags_.size();
  for (const AddressTable* table : {&map_.bits, &map_.words}) {
    for (const AddressBlock& block : *table) {
      if (device == nullptr || block.start.device == device) add_block(block);
    }
  }
  if (device != nullptr && tags_.size() == before) refuse(device->name);
}

void Tags::add(std::string_view text) {
  if (text.starts_with('%') && model_.has_images()) return add_image_addresses(upper(text));
  if (const Device* device = model_.find_device(text)) return add_blocks(device);
  if (text.find('-') == std::string_view::npos)
    return add_value(ValueRef::resolve(model_, text), text.find_first_of(":.") != std::string_view::npos);
  const auto [device, numbers] = model_.device_range(text);
  for (int number = numbers.first; number <= numbers.last; ++number) {
    const ValueRef value = ValueRef::resolve(model_, device->name_of(number));
    if (number == numbers.first || !types_.is_upper_word(value.address)) add_value(value, false);
  }
}

void Tags::add_variables(const Variables& variables) {
  variables.for_each_leaf([&](const Leaf& leaf) {
    const auto mark = leaf.name.find('#');
    for (int i = 0; leaf.is_placed && !leaf.is_hidden && i < leaf.numbers.count(); ++i) {
      const std::string name = mark == std::string::npos
                                   ? leaf.name
                                   : fmt::format("{}{}]", leaf.name.substr(0, mark), leaf.numbers.first + i);
      const Offset offset = leaf.offset + static_cast<Offset>(i) * leaf.type->size;
      const Address device = *model_.address_at(offset);
      if (device.device->name.starts_with('%')) {
        if (add_in_image(name, offset, leaf.bit, leaf.type->storage)) continue;
        fmt::print(stderr, "warning: {} has no Modbus address\n", name);
        return;
      }
      const auto address = map_.address_of(device);
      if (!address) {
        fmt::print(stderr, "warning: {} lies on {}, which has no Modbus address\n", leaf.name, device.name());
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

void Tags::add_commented(const DeviceComments& comments) {
  for (const auto& [name, comment] : comments.entries()) {
    if (!model_.has_device(name)) continue;
    std::vector<Address> devices{model_.address(name)};
    const DeviceKind kind = devices.front().device->kind;
    if (kind == DeviceKind::timer || kind == DeviceKind::counter)
      devices.push_back(model_.current_value(devices.front()));
    for (const Address& device : devices) {
      if (const auto address = map_.address_of(device))
        tags_.push_back({device.name(), types_.type_of(device), {*address, *address}});
    }
  }
}

bool Tags::add_in_image(const std::string& name, Offset offset, int bit, Type type) {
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

void Tags::add_image_value(const std::string& text) {
  const ValueRef value = ValueRef::resolve(model_, text);
  const bool is_bit = value.shape == ValueRef::Shape::bit_of_word;
  if (add_in_image(value.name, value.offset, is_bit ? static_cast<int>(value.bits) : -1, value.type)) return;
  if (is_bit && map_.place_in_image(value.offset, -1, Type::u8))
    throw Problem("{} has no Modbus address of its own: ask for {}", value.name, value.address.name());
  refuse(value.name);
}

void Tags::add_image_addresses(const std::string& text) {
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

void Tags::add_block(const AddressBlock& block) {
  if (!one_by_one_) {
    const Range all = block.addresses;
    return tags_.push_back({block.splits_bytes() ? block.name_at(all.first) + '-' + block.name_at(all.last)
                                                 : block.start.device->name_of(block.numbers()),
                            block.type(), all});
  }
  for (int address = block.addresses.first; address <= block.addresses.last;
       address += block.addresses_each()) {
    const int number = block.number_at(address);
    const Address device{block.start.device, block.start.device->area_of(number), number};
    const bool is_register = block.type() == Type::i16 && device.type() == Type::i16;
    if (device.area->use == Area::Use::spare || (is_register && types_.is_upper_word(device))) continue;
    tags_.push_back(
        {block.name_at(address), is_register ? types_.type_of(device) : block.type(), {address, address}});
  }
}

void Tags::add_value(const ValueRef& value, bool has_suffix) {
  if (value.shape == ValueRef::Shape::bit_group && value.bits == 16) {
    if (const auto word = map_.register_of(value.address))
      return tags_.push_back({value.name, Type::u16, {*word, *word}});
  }
  if (value.shape != ValueRef::Shape::whole) {
    throw Problem("{} has no Modbus address of its own: ask for {}", value.name, value.address.name());
  }
  const auto address = map_.address_of(value.address);
  if (!address) refuse(value.name);
  tags_.push_back(
      {value.name, has_suffix ? value.type : types_.type_of(value.address), {*address, *address}});
}

void Tags::refuse(const std::string& name) const {
  throw Problem("{} has no Modbus address on {}{}: 'hashigo map' lists those that have", name, model_.name,
                map_.name.empty() ? "" : " in " + map_.name);
}

}  // namespace hashigo::cli
