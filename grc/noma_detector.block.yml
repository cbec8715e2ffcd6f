id: noma_detector
label: Labelled Detector
category: '[NOMA]/Any Scheme'

parameters:
- id: constellation
  label: Constellation
  dtype: raw
  default: noma.mapping.superposition([0.2, 0.8])
- id: user
  label: User
  dtype: int
  default: '1'
- id: codes
  label: Codes
  dtype: raw
  default: None
- id: rx_antennas
  label: Receive Antennas
  dtype: int
  default: '1'
- id: hold
  label: Hold
  dtype: int
  default: '1'
- id: receiver
  label: Receiver
  dtype: enum
  default: '''codeword-sic'''
  options: ['''codeword-sic''', '''symbol-sic''', '''classic-sic''', '''genie-sic''',
    '''joint-ml''']
  option_labels: [codeword-sic, symbol-sic, classic-sic, genie-sic, joint-ml]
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
  vlen: ${ rx_antennas * getattr(constellation, 'tx_antennas', 1) }
  optional: true
- label: sent
  domain: stream
  dtype: byte
  multiplicity: ${ getattr(constellation, 'users', 1) }
  hide: ${ 'genie' not in str(receiver) }

outputs:
- label: llr
  domain: stream
  dtype: float

asserts:
- ${ isinstance(constellation, noma.mapping.Constellation) }
- ${ 1 <= user <= constellation.users }
- ${ codes is None or isinstance(codes, (noma.codes.Code, list, tuple)) }
- ${ 1 <= rx_antennas <= 64 }
- ${ 1 <= hold <= 2**30 }
- ${ 0 <= noise_power <= 1e30 }
- ${ 1 <= max_iterations <= 10000 }
- ${ 1 <= list_size <= 32 }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.detector(
        constellation=${constellation},
        user=${user},
        codes=${codes},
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
  - set_constellation(${constellation})
  - set_noise_power(${noise_power})

documentation: |
  Gives one user's LLRs. An LLR is ln P(1)/P(0). With no state connected, every gain is
  1.

  Constellation: a noma.mapping.Constellation: points, their labels, and the user of
  each label bit.

  User: counted from 1.

  Codes: one code for all users, a list with one for each, or None. Each word is padded
  to whole symbols. Give the mapper and the detectors the same.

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
