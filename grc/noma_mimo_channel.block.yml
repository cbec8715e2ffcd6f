id: noma_mimo_channel
label: MIMO Channel
category: '[NOMA]/Channel'

parameters:
- id: tx_antennas
  label: Transmit Antennas
  dtype: int
  default: '1'
  hide: ${ 'part' if tx_antennas == 1 else 'none' }
- id: rx_antennas
  label: Receive Antennas
  dtype: int
  default: '1'
  hide: ${ 'part' if rx_antennas == 1 else 'none' }
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '20'
- id: fading
  label: Fading
  dtype: enum
  default: '''rician'''
  options: ['''rician''', '''nakagami''', '''double-rayleigh''']
  option_labels: [Rayleigh or Rician, Nakagami, Double Rayleigh]
  hide: ${ 'part' if 'rician' in str(fading) else 'none' }
- id: nakagami_m
  label: Nakagami m
  dtype: real
  default: '1'
  hide: ${ 'none' if 'nakagami' in str(fading) else 'all' }
- id: k_factor
  label: K Factor
  dtype: real
  default: '0'
  hide: ${ 'none' if 'rician' in str(fading) else 'all' }
- id: doppler
  label: Doppler
  dtype: real
  default: '0'
  hide: ${ 'part' if doppler == 0 else 'none' }
- id: hold
  label: Hold
  dtype: int
  default: '1'
  hide: ${ 'part' if hold == 1 else 'none' }
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part
- id: tx_correlation
  label: Transmit Correlation
  dtype: raw
  default: '0'
  category: Options
  hide: part
- id: rx_correlation
  label: Receive Correlation
  dtype: raw
  default: '0'
  category: Options
  hide: part
- id: line_of_sight
  label: Line of Sight
  dtype: raw
  default: None
  category: Options
  hide: part
- id: line_of_sight_doppler
  label: Line-of-Sight Doppler
  dtype: real
  default: '0'
  category: Options
  hide: part
- id: tx_gains_db
  label: Transmit Gains (dB)
  dtype: raw
  default: None
  category: Options
  hide: part
- id: csi_error
  label: State Error
  dtype: real
  default: '0'
  category: Options
  hide: part

inputs:
- label: tx
  domain: stream
  dtype: complex
  multiplicity: ${ tx_antennas }

outputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ rx_antennas }
- label: state
  domain: stream
  dtype: complex
  vlen: ${ rx_antennas * tx_antennas }
  optional: true

asserts:
- ${ 1 <= tx_antennas <= 64 }
- ${ 1 <= rx_antennas <= 64 }
- ${ -200 <= snr_db }
- ${ 0 <= k_factor }
- ${ 0 <= doppler <= 0.5 }
- ${ 1 <= hold <= 2**30 }
- ${ seed >= 0 }
- ${ -0.5 <= line_of_sight_doppler <= 0.5 }
- ${ 0 <= csi_error <= 1e6 }
- ${ noma.channel.propagate([[]] * tx_antennas, rx_antennas=rx_antennas, tx_correlation=tx_correlation, rx_correlation=rx_correlation, line_of_sight=line_of_sight, doppler=doppler, fading=str(fading).strip("'"), nakagami_m=nakagami_m, tx_gains_db=tx_gains_db) }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.mimo_channel(
        tx_antennas=${tx_antennas},
        rx_antennas=${rx_antennas},
        snr_db=${snr_db},
        k_factor=${k_factor},
        doppler=${doppler},
        hold=${hold},
        seed=${seed},
        tx_correlation=${tx_correlation},
        rx_correlation=${rx_correlation},
        line_of_sight=${line_of_sight},
        line_of_sight_doppler=${line_of_sight_doppler},
        csi_error=${csi_error},
        fading=${fading},
        nakagami_m=${nakagami_m},
        tx_gains_db=${tx_gains_db},
    )
  callbacks:
  - set_snr_db(${snr_db})
  - set_k_factor(${k_factor})
  - set_doppler(${doppler})

documentation: |
  y = H x + n: flat fading with Kronecker correlation, Jakes Doppler and noise.

  The state output has one row-major rx x tx matrix for each Hold symbols. The antennas
  carry a noise_power tag. SNR, K factor and Doppler may change while it runs.

  With K Factor 0, Doppler 0 and Hold 1, each symbol meets a new fade. No receiver of
  bursts, pilots or OFDM could follow that, so on those signals it adds only noise and a
  fixed phase. Give it a Doppler to make them fade.

  SNR (dB): the noise power on each antenna is 10^(-SNR/10).

  Fading: Nakagami and Double Rayleigh take no Doppler, correlation or line of sight.

  Nakagami m: from 0.5. At 1 it is Rayleigh, and more fades less.

  K Factor: linear. 0 is Rayleigh, and float('inf') leaves only the line of sight.

  Doppler: in cycles per symbol; noma.channel.doppler_of(km/h, carrier, symbol rate) gives
  it. At 0, each matrix is independent of the last.

  Hold: the symbols for each channel matrix. It must be the same at both ends of the
  state stream.

  Transmit Correlation: z for z^|p-q|, or a whole matrix.

  Receive Correlation: z for z^|p-q|, or a whole matrix.

  Line of Sight: an rx x tx matrix, such as noma.channel.linear_array(...). None is all
  ones.

  Transmit Gains (dB): one for each transmit antenna, such as each uplink user's path
  gain. The state includes them.

  State Error: the variance of a Gaussian error in each entry of the state.

file_format: 1
