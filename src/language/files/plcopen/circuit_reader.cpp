// From the elements of an LD or FBD body and their connections to a Circuit.

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "language/files/plcopen/circuit.hpp"
#include "text/spelling.hpp"

namespace hashigo::files::plcopen {
namespace {

class CircuitReader {
  using Kind = Node::Kind;

 public:
  CircuitReader(const Document& document, std::string unit) : document_(document) {
    circuit_.unit = std::move(unit);
  }

  Circuit read(Element body) {
    for (const Element element : body.children()) {
      const std::string_view name = element.name();
      if (name.empty() || name == "documentation" || name == "addData" || name == "rightPowerRail") continue;
      if (!parts_.try_emplace(attribute(element, "localId"), Part{add(element)}).second)
        document_.fail(element,
                       fmt::format("two elements have the localId {}", attribute(element, "localId")));
      add_outputs(element);
    }
    for (const Element element : body.children()) {
      if (parts_.contains(attribute(element, "localId")) &&
          element.name() != std::string_view("rightPowerRail"))
        connect(element);
    }
    for (const Element element : body.children("vendorElement")) short_circuit(element);
    return std::move(circuit_);
  }

 private:
  struct Part {
    NodeId node = no_node;
    /// What a wire from it carries, by the name of the pin.
    std::vector<std::pair<std::string, NodeId>> outputs{};
  };

  Node& at(NodeId id) { return circuit_.nodes[id]; }
  Part& part_of(Element element) { return parts_.at(attribute(element, "localId")); }

  std::string operand(Element element, const char* child) const {
    std::string text = text_in(element.child(child));
    if (text.empty() || text == "???")
      document_.fail(element, fmt::format("this {} has no variable: give it one", element.name()));
    return text;
  }

  NodeId add(Element element) {
    const std::string_view name = element.name();
    if (name == "leftPowerRail") return rail;
    if (name == "contact") return circuit_.add({Kind::series, element});
    if (name == "coil") return add_writer(Kind::coil, element, operand(element, "variable"), "");
    if (name == "inVariable") {
      const std::string text = text_in(element.child("expression"));
      return text.empty() ? no_node : circuit_.add({Kind::variable, element, text});
    }
    if (name == "outVariable" || name == "inOutVariable") {
      if (name == "outVariable" && text_in(element.child("expression")).empty()) return no_node;
      return add_writer(Kind::store, element, operand(element, "expression"),
                        name == "outVariable" ? "" : "In");
    }
    if (name == "block") return add_box(element);
    if (name == "jump") return circuit_.add({Kind::jump, element, attribute(element, "label")});
    if (name == "label") return circuit_.add({Kind::label, element, attribute(element, "label")});
    if (name == "return") return circuit_.add({Kind::leave, element});
    if (name == "comment") return circuit_.add({Kind::comment, element});
    if (name == "connector" || name == "continuation" || !added_data(element, "ldparallelbranch").empty()) {
      const NodeId id = circuit_.add({Kind::parallel, element});
      if (name == "connector") connectors_[upper(attribute(element, "name"))] = id;
      return id;
    }
    const std::string kind = text_in(added_data(element, "fbdelementtype"));
    if (kind == "networktitle") return circuit_.add({Kind::comment, element});
    // FBD bodies of CODESYS start with one that only holds their settings.
    if (!added_data(element, "implementationattributes").empty()) return no_node;
    document_.fail(element,
                   fmt::format("the element {} is not emulated in a diagram", kind.empty() ? name : kind));
  }

  NodeId add_writer(Kind kind, Element element, std::string variable, const std::string& side) {
    const std::string storage = attribute(element, ("storage" + side).c_str());
    const std::string edge = attribute(element, ("edge" + side).c_str());
    Node node{kind, element, std::move(variable)};
    node.sense = is_set(element, ("negated" + side).c_str()) ? Sense::negated : Sense::plain;
    if (edge == "rising" || edge == "falling") node.mnemonic = edge == "rising" ? "PLS" : "PLF";
    if (storage == "set" || storage == "reset") {
      if (node.mnemonic != "OUT") node.sense = edge == "rising" ? Sense::rising : Sense::falling;
      node.mnemonic = storage == "set" ? "SET" : "RST";
    }
    if (node.mnemonic != "OUT") node.kind = Kind::coil;
    return circuit_.add(std::move(node));
  }

  NodeId add_box(Element element) {
    Node box{Kind::box, element, attribute(element, "typeName")};
    box.instance = attribute(element, "instanceName");
    // The declaration of an instance answers for its library.
    if (!box.instance.empty()) box.text.erase(0, box.text.rfind('.') + 1);
    if (box.text.empty() || box.instance == "???")
      document_.fail(element, "this box has no type or no instance: give it one");
    if (upper(box.text) == "EXECUTE") box.text = "EXECUTE";
    return circuit_.add(std::move(box));
  }

  /// `input` after the edge and the negation that `element` asks for.
  NodeId modified(NodeId input, Element element, const std::string& side = "") {
    const auto modify = [&](Sense sense) {
      input = circuit_.add({Kind::modifier, element, "", {input}, sense});
    };
    const std::string edge = attribute(element, ("edge" + side).c_str());
    if (input == no_node) return input;
    if (edge == "rising" || edge == "falling") modify(edge == "rising" ? Sense::rising : Sense::falling);
    if (is_set(element, ("negated" + side).c_str())) modify(Sense::negated);
    return input;
  }

  void add_outputs(Element element) {
    const std::string_view name = element.name();
    Part& part = part_of(element);
    if (name == "inOutVariable") {
      const NodeId read = circuit_.add({Kind::variable, element, at(part.node).text, {part.node}});
      part.outputs.emplace_back("", modified(read, element, "Out"));
    } else if (name != "block" && name != "outVariable") {
      part.outputs.emplace_back("", name == "inVariable" ? modified(part.node, element) : part.node);
    }
    for (const char* group : {"outputVariables", "inOutVariables"}) {
      for (const Element pin : element.child(group).children("variable")) add_output(part, pin);
    }
  }

  void add_output(Part& box, Element pin) {
    const std::string name = attribute(pin, "formalParameter");
    if (box.node == no_node || at(box.node).kind != Kind::box) return;
    const NodeId id = circuit_.add({Kind::pin, pin, name, {box.node}});
    at(box.node).outputs.push_back(id);
    // CODESYS writes the variable of an output into the pin itself.
    const std::string target = text_in(pin.child("connectionPointOut").child("expression"));
    if (!target.empty()) at(add_writer(Kind::store, pin, target, "")).inputs = {id};
    box.outputs.emplace_back(upper(name), modified(id, pin));
  }

  NodeId source_of(Element connection) {
    const auto found = parts_.find(attribute(connection, "refLocalId"));
    if (found == parts_.end() || found->second.outputs.empty())
      document_.fail(connection, fmt::format("this wire comes from element {}, which {}",
                                             attribute(connection, "refLocalId"),
                                             found == parts_.end() ? "is not there" : "has no output"));
    const auto& outputs = found->second.outputs;
    const std::string wanted = upper(attribute(connection, "formalParameter"));
    const auto named = std::ranges::find(outputs, wanted, &std::pair<std::string, NodeId>::first);
    // CODESYS leaves out the name of a box's first output, or gives that of the variable which takes it.
    const NodeId id = (named == outputs.end() ? outputs.front() : *named).second;
    if (id != no_node && at(id).kind >= Kind::jump)
      document_.fail(connection, "this wire comes from an element that has no output");
    return id;
  }

  /// Wires that meet are in parallel. The same ones are the same junction, wherever they lead.
  NodeId joined_wires(const std::vector<NodeId>& wires, Element element) {
    if (wires.size() < 2) return wires.empty() ? no_node : wires.front();
    const auto [entry, is_new] = junctions_.try_emplace({wires.begin(), wires.end()});
    if (is_new) entry->second = circuit_.add({Kind::parallel, element, "", wires});
    return entry->second;
  }

  /// What arrives at an element or a pin; `no_node` if nothing does.
  NodeId input_of(Element element) {
    const Element point = element.child("connectionPointIn");
    if (const std::string text = text_in(point.child("expression")); !text.empty())
      return circuit_.add({Kind::variable, point, text});
    std::vector<NodeId> wires;
    std::set<NodeId> seen{no_node};
    for (const Element connection : point.children("connection")) {
      if (const NodeId id = source_of(connection); seen.insert(id).second) wires.push_back(id);
    }
    return joined_wires(wires, element);
  }

  NodeId power_of(Element element) {
    const NodeId input = input_of(element);
    if (input != no_node) return input;
    document_.warn(element,
                   fmt::format("nothing is wired to this {}, so it never has power", element.name()));
    return circuit_.add({Kind::variable, element, "FALSE"});
  }

  void connect(Element element) {
    const std::string_view name = element.name();
    const NodeId id = part_of(element).node;
    std::vector<NodeId> inputs;
    if (name == "block") return connect_box(id, element);
    if (name == "contact") {
      const NodeId read = circuit_.add({Kind::variable, element, operand(element, "variable")});
      inputs = {power_of(element), modified(read, element)};
    } else if (name == "continuation") {
      const auto found = connectors_.find(upper(attribute(element, "name")));
      if (found == connectors_.end())
        document_.fail(element, fmt::format("there is no connector called {}", attribute(element, "name")));
      inputs = {found->second};
    } else if (name == "connector") {
      inputs = {power_of(element)};
    } else if (name == "jump" || name == "return") {
      const NodeId input = input_of(element);
      inputs = {input == no_node ? rail : modified(input, element)};
    } else if (const Element branch = added_data(element, "ldparallelbranch")) {
      for (const Element tree : branch.child("BranchTrees").children("Tree"))
        inputs.push_back(power_of(tree));
      if (inputs.empty()) document_.fail(element, "this parallel branch has no arms");
    } else if (id != no_node && (at(id).kind == Kind::coil || at(id).kind == Kind::store)) {
      if (const NodeId input = input_of(element); input != no_node) inputs = {input};
      if (inputs.empty() && name != "inOutVariable")
        document_.warn(element, fmt::format("nothing is wired to this {}, so it is left out", name));
    } else {
      return;
    }
    at(id).inputs = std::move(inputs);
  }

  void connect_box(NodeId id, Element element) {
    for (const char* group : {"inputVariables", "inOutVariables"}) {
      for (const Element pin : element.child(group).children("variable")) {
        const std::string name = attribute(pin, "formalParameter");
        const NodeId input = modified(input_of(pin), pin);
        if (input == no_node) continue;
        if (upper(name) == "EN") {
          at(id).enable = input == rail ? no_node : input;
          continue;
        }
        at(id).pins.push_back(name);
        at(id).inputs.push_back(input);
        for (const NodeId output : at(id).outputs) {
          if (group == std::string_view("inOutVariables") && at(output).text == name)
            at(output).passes = input;
        }
      }
    }
  }

  /// The boxes of one arm, and whether it is a plain condition.
  bool walk_arm(NodeId end, const std::set<NodeId>& start, std::vector<NodeId>& boxes) {
    bool is_condition = true;
    std::set<NodeId> seen = start;
    for (std::vector<NodeId> waiting{end}; !waiting.empty();) {
      const NodeId id = waiting.back();
      waiting.pop_back();
      if (!seen.insert(id).second) continue;
      const Node& node = at(id);
      const bool is_box = node.kind == Kind::box &&
                          (!node.is_function() || node.enable != no_node || node.outputs.size() > 1);
      if (is_box) boxes.push_back(id);
      is_condition = is_condition && !is_box && node.sense < Sense::rising && node.kind != Kind::coil;
      for (const NodeId feeder : node.feeders()) waiting.push_back(feeder);
    }
    return is_condition;
  }

  /// In a short-circuit branch, the boxes run only while no arm of plain contacts conducts.
  void short_circuit(Element element) {
    const Element branch = added_data(element, "ldparallelbranch");
    if (attribute(branch, "mode") != "sce") return;
    std::set<NodeId> start{rail, input_of(branch.child("BranchInput"))};
    for (const Element wire : branch.child("BranchInput").child("connectionPointIn").children("connection"))
      start.insert(source_of(wire));
    std::vector<NodeId> conditions;
    std::vector<NodeId> boxes;
    for (const NodeId end : at(part_of(element).node).inputs) {
      if (walk_arm(end, start, boxes)) conditions.push_back(end);
    }
    if (conditions.empty() || boxes.empty()) return;
    const NodeId none =
        circuit_.add({Kind::modifier, element, "", {joined_wires(conditions, element)}, Sense::negated});
    for (const NodeId box : boxes) {
      const NodeId enable = at(box).enable == no_node
                                ? none
                                : circuit_.add({Kind::series, element, "", {at(box).enable, none}});
      at(box).enable = enable;
    }
  }

  const Document& document_;
  Circuit circuit_;
  std::map<std::string, Part> parts_;
  std::map<std::string, NodeId> connectors_;
  std::map<std::set<NodeId>, NodeId> junctions_;
};

}  // namespace

Circuit read_circuit(const Document& document, Element body, std::string unit) {
  return CircuitReader(document, std::move(unit)).read(body);
}

}  // namespace hashigo::files::plcopen
