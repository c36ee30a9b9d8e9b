// The parts of reading a model file. Only the files that do that reading include this.
#pragma once

#include "devices/model.hpp"
#include "text/json.hpp"

namespace hashigo {

/// Fills a model from its merged JSON. Every method throws FileError.
class ModelReader {
 public:
  /// `own_file` is the file that was asked for, as against those that it extends.
  ModelReader(Model& model, SourcePtr own_file) : model_(model), own_file_(std::move(own_file)) {}

  void read_devices(const Json& devices);
  void read_specials(const Json& specials);
  void read_roles(const Json& roles);
  void read_dialect(const Json& json);
  void read_hardware(const Json& json);
  void read_protocols(const Json& json);

 private:
  class Protocols;

  /// What a model inherits is cut down to the devices that it still has; what it states itself must fit.
  bool is_inherited(const Json& value) const { return value.location.source != own_file_; }

  Device& add_device(const Json& spec, std::string name, DeviceKind kind, std::vector<Area> areas);
  void read_device(const Json& spec, DeviceKind kind);
  void read_image(const Json& spec);
  void read_index_registers(const Json& spec);
  void read_buffers(const Json& spec);
  void read_timers(const Json& spec, const Device& contacts);
  void read_counters(const Json& spec, const Device& contacts);
  void add_latched(const Device& device);
  std::vector<Range> parts_of(const Device& device, const Json* ranges) const;
  /// The devices that `text` names, or nothing if they are inherited and all gone.
  std::optional<std::pair<Address, int>> run_of(const Json& place, std::string_view text) const;
  /// The first of `count` devices of that type.
  Offset role(const Json& name, Type type, int count = 1) const;
  Offset optional_role(const Json& owner, std::string_view key, Type type) const;
  int number_of(const Json& name, DeviceKind kind) const;
  /// Gives a device a meaning, unless "specials" has.
  void describe_special(const Json& name, Type type, std::string meaning);
  /// A relay; or true or false, for a mask that no device shows and that starts so.
  Offset read_mask(const Json& json);
  void read_fast_input(const Json& json);
  void read_fast_counter(const Json& json);
  void read_interrupts(const Json& json);
  void read_pulse_output(const Json& json);
  void read_expansion(const Json& json);
  void read_channel(const Json& json);

  Model& model_;
  SourcePtr own_file_;
};

}  // namespace hashigo
