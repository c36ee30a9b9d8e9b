// The keys of a project that set up a PLC's communication: Modbus masters, the N:N link and Ethernet.
#pragma once

#include "plant/project.hpp"

namespace hashigo {

std::vector<std::string> port_keys();
/// Adds the Modbus map that a PLC's entry gives, if any, to some changes to its model file.
Json with_own_addresses(Json changes, const Model& model, const Json& entry);

/// Notes the variables that they give the program. It comes before the program is loaded.
void declare_port_variables(PlcEntry& entry);

/// After its serial ports have been put on their buses. Throws FileError.
void set_up_ports(Plant& plant, std::size_t station, PlcEntry& entry);

}  // namespace hashigo
