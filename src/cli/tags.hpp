// The Modbus addresses of devices and variables, as an HMI's tags.
#pragma once

#include <string>
#include <vector>

#include "language/program.hpp"
#include "language/review/register_types.hpp"

namespace hashigo::cli {

/// Devices in a row, at addresses in a row.
struct Tag {
  std::string name;
  Type type;
  Range addresses;
  /// The device whose comment it has, if that is not its name.
  std::string device{};
};

/// Whatever takes names throws Problem for one that has no address.
class Tags {
 public:
  /// With `one_by_one`, each device of a block is a tag of its own.
  Tags(const Model& model, const ModbusMap& map, const review::RegisterTypes& types, bool one_by_one)
      : model_(model), map_(map), types_(types), one_by_one_(one_by_one) {}

  const std::vector<Tag>& list() const { return tags_; }

  /// The blocks of one device, or of all for null.
  void add_blocks(const Device* device);
  /// A value, a range such as D0-D9, or the letters of a device.
  void add(std::string_view text);
  /// Those of a program's variables that lie on devices with an address.
  void add_variables(const Variables& variables);
  /// Those of the commented devices that have an address; for a timer or counter, its value too.
  void add_commented(const DeviceComments& comments);

 private:
  /// False if it has no address.
  bool add_in_image(const std::string& name, Offset offset, int bit, Type type);
  void add_image_value(const std::string& text);
  /// One, a range, or all that start with some letters, such as %Q or %MW.
  void add_image_addresses(const std::string& text);
  void add_block(const AddressBlock& block);
  /// With no `suffix`, a register has the type that the program gives it.
  void add_value(const ValueRef& value, bool has_suffix);
  [[noreturn]] void refuse(const std::string& name) const;

  const Model& model_;
  const ModbusMap& map_;
  const review::RegisterTypes& types_;
  bool one_by_one_;
  std::vector<Tag> tags_;
};

}  // namespace hashigo::cli
