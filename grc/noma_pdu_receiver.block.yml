id: noma_pdu_receiver
label: PDU Receiver (older)
category: '[NOMA]/Older'

parameters:
- id: scenario
  label: Scenario
  dtype: string
  default: v2v
- id: user
  label: User
  dtype: int
  default: '1'
- id: rx_antennas
  label: Receive Antennas
  dtype: int
  default: '1'
- id: samples_per_symbol
  label: Samples per Symbol
  dtype: int
  default: '2'

inputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }

outputs:
- id: out
  domain: message
  optional: true

asserts:
- ${ noma.radio.Modem(scenario) }
- ${ 1 <= user <= noma.radio.Modem(scenario).users }
- ${ 1 <= rx_antennas <= 64 }
- ${ 2 <= samples_per_symbol <= 16 }

templates:
  imports: from gnuradio import noma
  make: noma.radio.pdu_receiver(${scenario}, ${user}, ${rx_antennas}, ${samples_per_symbol})

documentation: |
  For flowgraphs that already use it. New ones should use NOMA Receiver.

  A scenario's whole receiver, for one user. A PDU comes out only if all its CRCs hold.

  Scenario: a built-in name, or a TOML file's path. The same at both ends.

  User: counted from 1, nearest first.

file_format: 1
