id: noma_channel_estimator
label: Channel Estimator
category: '[NOMA]/Channel'

parameters:
- id: constellation
  label: Constellation
  dtype: raw
  default: noma.mapping.superposition([0.25, 0.75])
- id: rx_antennas
  label: Receive Antennas
  dtype: int
  default: '1'
- id: interval
  label: Interval
  dtype: int
  default: '1024'
- id: pilots
  label: Pilots
  dtype: int
  default: '8'
- id: method
  label: Method
  dtype: enum
  default: '''soft'''
  options: ['''soft''', '''pilots''', '''ijcedd''', '''ijcedd-vbl''']
  option_labels: [soft, pilots, ijcedd, ijcedd-vbl]
- id: rounds
  label: Rounds
  dtype: raw
  default: None
  category: Options
  hide: part
- id: block
  label: Block
  dtype: int
  default: '4'
  category: Options
  hide: part
- id: doppler
  label: Doppler
  dtype: real
  default: '0'
  category: Options
  hide: part
- id: noise_power
  label: Noise Power
  dtype: real
  default: '0.01'
  category: Options
  hide: part

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }

outputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }
- label: state
  domain: stream
  dtype: complex
  vlen: ${ rx_antennas * getattr(constellation, 'tx_antennas', 1) }
  optional: false

asserts:
- ${ isinstance(constellation, noma.mapping.Constellation) }
- ${ 1 <= rx_antennas <= 64 }
- ${ 1 <= interval <= 2**20 }
- ${ pilots > 0 and pilots % constellation.tx_antennas == 0 }
- ${ rounds is None or 1 <= rounds <= 1000 }
- ${ 1 <= block <= 2**20 }
- ${ 0 <= doppler <= 0.5 }
- ${ 0 <= noise_power <= 1e30 }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.channel_estimator(
        constellation=${constellation},
        rx_antennas=${rx_antennas},
        interval=${interval},
        pilots=${pilots},
        method=${method},
        rounds=${rounds},
        block=${block},
        doppler=${doppler},
        noise_power=${noise_power},
    )
  callbacks:
  - set_noise_power(${noise_power})

documentation: |
  Removes the pilots, and gives one channel matrix for each interval. Set the detector's
  Hold to the Interval.

  Constellation: a noma.mapping.Constellation: points, their labels, and the user of
  each label bit.

  Interval: the data symbols after each group of pilots.

  Pilots: as in the Pilot Inserter.

  Method: pilots uses them alone. ijcedd estimates again from the interval's decisions,
  and ijcedd-vbl does so block by block. soft uses each symbol's probabilities.

  Rounds: None is 10 for soft, and 3 for the others.

  Doppler: above 0, earlier intervals count too.

  Noise Power: used until a noise_power tag arrives. The channel block and the burst
  receiver send one.

file_format: 1
