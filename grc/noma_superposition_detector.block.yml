id: noma_superposition_detector
label: Superposition Detector
category: '[NOMA]/Power Domain'

parameters:
- id: powers
  label: Powers
  dtype: real_vector
  default: '[0.25, 0.75]'
- id: modulations
  label: Modulations
  dtype: raw
  default: '''bpsk'''
- id: user
  label: User
  dtype: int
  default: '1'
- id: codes
  label: Codes
  dtype: string
  default: None
  hide: ${ 'part' if codes == 'None' else 'none' }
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
- id: receiver
  label: Receiver
  dtype: enum
  default: '''codeword-sic'''
  options: ['''codeword-sic''', '''symbol-sic''', '''classic-sic''', '''genie-sic''',
    '''joint-ml''']
  option_labels: [codeword-sic, symbol-sic, classic-sic, genie-sic, joint-ml]
  hide: ${ 'part' if 'codeword-sic' in str(receiver) else 'none' }
- id: noise_power
  label: Noise Power
  dtype: real
  default: '0.01'
  category: Options
  hide: part
- id: combining
  label: Combining
  dtype: enum
  default: '''mrc'''
  options: ['''mrc''', '''sum''']
  option_labels: [mrc, sum]
  category: Options
  hide: part
- id: max_log
  label: Max-Log
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  category: Options
  hide: part
- id: algorithm
  label: Algorithm
  dtype: enum
  default: '''min-sum'''
  options: ['''min-sum''', '''sum-product''']
  option_labels: [min-sum, sum-product]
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
  vlen: ${ rx_antennas }
  optional: true
# One by one, as GRC would number copies from 0.
- {label: sent1, domain: stream, dtype: byte, hide: "${ 'genie' not in str(receiver) }"}
- {label: sent2, domain: stream, dtype: byte, hide: "${ 'genie' not in str(receiver) or len(powers) < 2 }"}
- {label: sent3, domain: stream, dtype: byte, hide: "${ 'genie' not in str(receiver) or len(powers) < 3 }"}
- {label: sent4, domain: stream, dtype: byte, hide: "${ 'genie' not in str(receiver) or len(powers) < 4 }"}
- {label: sent5, domain: stream, dtype: byte, hide: "${ 'genie' not in str(receiver) or len(powers) < 5 }"}
- {label: sent6, domain: stream, dtype: byte, hide: "${ 'genie' not in str(receiver) or len(powers) < 6 }"}
- {label: sent7, domain: stream, dtype: byte, hide: "${ 'genie' not in str(receiver) or len(powers) < 7 }"}
- {label: sent8, domain: stream, dtype: byte, hide: "${ 'genie' not in str(receiver) or len(powers) < 8 }"}

outputs:
- label: llr
  domain: stream
  dtype: float

asserts:
- ${ 1 <= len(powers) <= 8 and min(powers) >= 0 and abs(sum(powers) - 1) <= 0.001 }
- ${ noma.mapping.superposition(powers, modulations) }
- ${ 1 <= user <= len(powers) }
- ${ noma._grc.codes(codes) != [] }
- ${ 1 <= rx_antennas <= 64 }
- ${ 1 <= hold <= 2**30 }
- ${ 0 <= noise_power <= 1e30 }
- ${ 1 <= max_iterations <= 10000 }
- ${ 1 <= list_size <= 32 }

templates:
  imports: from gnuradio import noma
  make: |-
    <%! from gnuradio.noma import _grc %>\
    noma.superposition_detector(
        powers=${powers},
        modulations=${modulations},
        user=${user},
        codes=${_grc.source(codes)},
        rx_antennas=${rx_antennas},
        hold=${hold},
        receiver=${receiver},
        noise_power=${noise_power},
        combining=${combining},
        max_log=${max_log},
        algorithm=${algorithm},
        max_iterations=${max_iterations},
        list_size=${list_size},
    )
  callbacks:
  - set_powers(${powers})
  - set_noise_power(${noise_power})

documentation: |
  Gives one user's LLRs. An LLR is ln P(1)/P(0). With no state connected, every gain is
  1. The order of cancellation is set by the powers at the start.

  Powers: one share for each of 1 to 8 users, nearest first. They sum to 1, and may
  change while it runs.

  Modulations: one for all users, or a list: 'bpsk', 'qpsk', '8psk', '16qam' and so on,
  or constellation objects.

  User: counted from 1, nearest first.

  Codes: one code for all users, such as nr:520,1560; a list with one for each; or None.
  Each word is padded to whole symbols. Give the mapper and the detectors the same.

  Hold: the symbols for each channel matrix. It must be the same at both ends of the
  state stream.

  Receiver: codeword-sic decodes and subtracts each stronger user, and marginalises over
  any frame that fails. With no Codes it is joint-ml, which cancels nothing. symbol-sic
  takes the stronger users' bits from the nearest point of the whole constellation.
  classic-sic decides each on its own constellation, and counts weaker users as noise.
  genie-sic cancels the true symbols: connect the state, and give each sent port what
  the mapper's port of that number gets.

  Noise Power: used until a noise_power tag arrives. The channel block and the burst
  receiver send one.

  Combining: mrc weights each antenna by its gain. sum adds them with no weights.

  Max-Log: use the nearest points alone, in place of the exact sums.

  Algorithm: min-sum works in 8 bits, and is over ten times faster. Sum-product is the
  reference.

  Iterations: the most for a frame.

  List Size: for polar codes. 1 is successive cancellation.

file_format: 1
