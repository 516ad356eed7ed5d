components:
  pump: 0.1
gates:
  no_flow: pump or valve
