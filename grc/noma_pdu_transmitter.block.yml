id: noma_pdu_transmitter
label: PDU Transmitter (older)
category: '[NOMA]/Older'

parameters:
- id: scenario
  label: Scenario
  dtype: string
  default: v2v
- id: samples_per_symbol
  label: Samples per Symbol
  dtype: int
  default: '2'
- id: continuous
  label: Continuous
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']

inputs:
- label: in
  id: in
  domain: message
  optional: true
  multiplicity: ${ noma.radio.Modem(scenario).users }

outputs:
- label: tx
  domain: stream
  dtype: complex
  multiplicity: ${ noma.radio.Modem(scenario).format.tx_antennas }

asserts:
- ${ noma.radio.Modem(scenario) }
- ${ 2 <= samples_per_symbol <= 16 }

templates:
  imports: from gnuradio import noma
  make: noma.radio.pdu_transmitter(${scenario}, ${samples_per_symbol}, ${continuous})

documentation: |
  For flowgraphs that already use it. New ones should use NOMA Transmitter.

  A scenario's whole transmitter. PDUs of bytes go in, on in0 for user 1 and so on. It
  ends once all the blocks that send to it have.

  Scenario: a built-in name, or a TOML file's path. The same at both ends.

  Continuous: Yes for a SoapySDR sink. For a USRP sink, No, with packet_len as its TSB
  tag name.

file_format: 1
