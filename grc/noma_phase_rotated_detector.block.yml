id: noma_phase_rotated_detector
label: Phase-Rotated Detector
category: '[NOMA]/Phase Rotation'

parameters:
- id: user
  label: User
  dtype: int
  default: '1'
- id: angle_deg
  label: Angle (degrees)
  dtype: real
  default: '26.565'
- id: near_power
  label: Near Power
  dtype: real
  default: '0.1923'
- id: labels
  label: Labels
  dtype: enum
  default: '''rotated-qpsk'''
  options: ['''rotated-qpsk''', '''gray''']
  option_labels: [rotated-qpsk, gray]
  hide: ${ 'part' if 'rotated' in str(labels) else 'none' }
- id: normalize
  label: Unit Power
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if str(normalize) == 'False' else 'none' }
- id: near_modulation
  label: Near Modulation
  dtype: enum
  default: '''qpsk'''
  options: ['''qpsk''', '''16qam''', '''64qam''', '''256qam''']
  option_labels: [qpsk, 16qam, 64qam, 256qam]
  hide: ${ 'part' if 'qpsk' in str(near_modulation) else 'none' }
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
- {label: sent2, domain: stream, dtype: byte, hide: "${ 'genie' not in str(receiver) }"}
- {label: sent3, domain: stream, dtype: byte, hide: "${ 'genie' not in str(receiver) }"}
- {label: sent4, domain: stream, dtype: byte, hide: "${ 'genie' not in str(receiver) }"}

outputs:
- label: llr
  domain: stream
  dtype: float

asserts:
- ${ 1 <= user <= 4 }
- ${ -360 <= angle_deg <= 360 }
- ${ 0 <= near_power <= 0.5 }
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
    noma.phase_rotated_detector(
        user=${user},
        angle_deg=${angle_deg},
        near_power=${near_power},
        labels=${labels},
        normalize=${normalize},
        near_modulation=${near_modulation},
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
  - set_angle_deg(${angle_deg})
  - set_near_power(${near_power})
  - set_noise_power(${noise_power})

documentation: |
  Gives one user's LLRs. An LLR is ln P(1)/P(0). With no state connected, every gain is
  1. A near user cancels its far partner, and no one else.

  User: counted from 1, nearest first.

  Angle (degrees): noma.mapping.optimal_angle_deg() spaces the levels evenly. It may
  change while it runs.

  Near Power: a near user's part of its subgroup's 0.5.
  noma.mapping.optimal_near_power() gives the best. It may change while it runs.

  Labels: gray keeps the points, and cuts the near users' errors by a third.

  Unit Power: without it, the mean power is 1 less the near power.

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
