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
  dtype: string
  default: None
  hide: ${ 'part' if code == 'None' else 'none' }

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
- ${ not isinstance(noma._grc.codes(code), list) }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.sm_mapper(
        tx_antennas=${tx_antennas},
        modulation=${modulation},
        code=${_grc.source(code)},
    )

documentation: |
  Spatial modulation: each symbol's first bits choose the one antenna that sends, and
  the rest choose its point.

  Transmit Antennas: a power of two.

  Modulation: with none, only the antenna carries bits.

  Code: its words are padded to whole symbols.

file_format: 1
