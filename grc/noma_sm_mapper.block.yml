id: noma_sm_mapper
label: SM Mapper
category: '[NOMA]/Spatial Modulation'

parameters:
- id: tx_antennas
  label: Transmit Antennas
  dtype: int
  default: '4'
- id: modulation
  label: Modulation
  dtype: enum
  default: '''16qam'''
  options: ['''16qam''', '''none''', '''bpsk''', '''qpsk''', '''8psk''', '''16psk''', '''32qam''', '''64qam''']
  option_labels: [16qam, none, bpsk, qpsk, 8psk, 16psk, 32qam, 64qam]
- id: code
  label: Code
  dtype: raw
  default: None

inputs:
- label: code
  domain: stream
  dtype: byte

outputs:
- label: tx
  domain: stream
  dtype: complex
  multiplicity: ${ tx_antennas }

asserts:
- ${ tx_antennas in (2, 4, 8, 16, 32, 64) }
- ${ code is None or isinstance(code, noma.codes.Code) }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.sm_mapper(
        tx_antennas=${tx_antennas},
        modulation=${modulation},
        code=${code},
    )

documentation: |
  Spatial modulation: each symbol's first bits choose the one antenna that sends, and
  the rest choose its point.

  Transmit Antennas: a power of two.

  Modulation: with none, only the antenna carries bits.

  Code: its words are padded to whole symbols.

file_format: 1
