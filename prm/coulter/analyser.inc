# The analyser with its electrodes.

include analyser_flow.inc

subsection Electric
  set Conductivity = 2.27 S/m
  set Voltage      = 8 V
end
