// A call of a function that one of the model's libraries declares.
#pragma once

#include "instructions/block.hpp"
#include "language/iec/expressions.hpp"

namespace hashigo::iec {

class LibraryCall {
 public:
  /// Null if the model has none of that name.
  static const Function* find(const Model& model, std::string_view name);

  LibraryCall(Expressions& expressions, const Function& function);
  /// Its result, if it has one. Throws Problem or FileError.
  std::optional<Value> write(const Expr& call);

 private:
  Value argument(const Member& pin, const Expr& expr);
  void require_alike(const std::vector<Value>& values) const;
  std::optional<Value> run(std::vector<Value> values);
  void pass_place(const Member& pin, const Value& value);
  Value field(const Member& pin) const { return Value::at(*pin.type, instance_ + pin.offset); }

  Expressions& expressions_;
  Emitter& emit_;
  Values& values_;
  const Function& function_;
  Offset instance_;
  std::vector<const Member*> inputs_;
  const Member* result_ = nullptr;
  /// Whether an argument has been an LREAL. If none has, a real result is a REAL.
  bool is_long_ = false;
};

}  // namespace hashigo::iec
