id: noma_sm_detector
label: SM Detector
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
- id: rx_antennas
  label: Receive Antennas
  dtype: int
  default: '1'
  hide: ${ 'part' if rx_antennas == 1 else 'none' }
- id: hold
  label: Hold
  dtype: int
  default: '1'
  hide: ${ 'part' if hold == 1 else 'none' }
- id: max_log
  label: Max-Log
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if str(max_log) == 'False' else 'none' }
- id: noise_power
  label: Noise Power
  dtype: real
  default: '0.01'
  category: Options
  hide: part
- id: max_iterations
  label: Iterations
  dtype: int
  default: '20'
  category: Options
  hide: part
- id: list_size
  label: List Size
  dtype: int
  default: '8'
  category: Options
  hide: part

inputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }
- label: state
  domain: stream
  dtype: complex
  vlen: ${ rx_antennas * tx_antennas }
  optional: false

outputs:
- label: llr
  domain: stream
  dtype: float

asserts:
- ${ tx_antennas in (2, 4, 8, 16, 32, 64) }
- ${ not isinstance(noma._grc.codes(code), list) }
- ${ 1 <= rx_antennas <= 64 }
- ${ 1 <= hold <= 2**30 }
- ${ 0 <= noise_power <= 1e30 }
- ${ 1 <= max_iterations <= 10000 }
- ${ 1 <= list_size <= 32 }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.sm_detector(
        tx_antennas=${tx_antennas},
        modulation=${modulation},
        code=${_grc.source(code)},
        rx_antennas=${rx_antennas},
        hold=${hold},
        max_log=${max_log},
        noise_power=${noise_power},
        max_iterations=${max_iterations},
        list_size=${list_size},
    )
  callbacks:
  - set_noise_power(${noise_power})

documentation: |
  Gives an LLR for every antenna bit and symbol bit, from all antennas and points. An
  LLR is ln P(1)/P(0).

  Transmit Antennas: a power of two.

  Modulation: with none, only the antenna carries bits.

  Code: its words are padded to whole symbols.

  Hold: the symbols for each channel matrix. It must be the same at both ends of the
  state stream.

  Max-Log: use the nearest points alone, in place of the exact sums.

  Noise Power: used until a noise_power tag arrives. The channel block and the burst
  receiver send one.

  Iterations, List Size: for decoding the levels of a Multilevel Code, in turn.

file_format: 1
