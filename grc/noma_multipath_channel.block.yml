id: noma_multipath_channel
label: Multipath Channel
category: '[NOMA]/OFDM'

parameters:
- id: profile
  label: Profile
  dtype: string
  default: highway-nlos
  options: [rural-los, urban-approaching-los, street-crossing-nlos, highway-los, highway-nlos,
    tdl-a, tdl-b, tdl-c, tdl-d, tdl-e, epa, eva, etu, flat]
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
- id: grid
  label: OFDM Grid
  dtype: raw
  default: None
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: 10e6
  hide: ${ 'none' if grid is None else 'all' }
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if doppler_hz else 'part' }
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part
- id: delay_spread_ns
  label: Delay Spread (ns)
  dtype: real
  default: '100'
  category: Options
  hide: part
- id: hold
  label: Hold
  dtype: int
  default: '1'
  hide: ${ 'part' if hold == 1 else 'none' }
  category: Options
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
- label: truth
  domain: stream
  dtype: complex
  vlen: ${ rx_antennas * tx_antennas }
  optional: true
  hide: ${ grid is None }

asserts:
- ${ 1 <= tx_antennas <= 64 }
- ${ -200 <= snr_db }
- ${ seed >= 0 }
- ${ noma.ofdm.propagate([[]] * tx_antennas, profile, rx_antennas=rx_antennas, grid=grid, sample_rate=sample_rate if grid is None else None, doppler_hz=doppler_hz, delay_spread_ns=delay_spread_ns, hold=hold, tx_correlation=tx_correlation, rx_correlation=rx_correlation) }

templates:
  imports: from gnuradio import noma
  make: |-
    noma.multipath_channel(
        profile=${profile},
        tx_antennas=${tx_antennas},
        rx_antennas=${rx_antennas},
        snr_db=${snr_db},
        sample_rate=${sample_rate} if ${grid} is None else None,
        doppler_hz=${doppler_hz},
        delay_spread_ns=${delay_spread_ns},
        grid=${grid},
        hold=${hold},
        seed=${seed},
        tx_correlation=${tx_correlation},
        rx_correlation=${rx_correlation},
    )
  callbacks:
  - set_snr_db(${snr_db})
  - set_doppler_hz(${doppler_hz})

documentation: |
  A MIMO channel on samples, with fractional delays, each tap's own Doppler spectrum, and
  noise. It works on any signal. SNR and Doppler may change while it runs.

  Profile: a name, or the path of a CSV file with the columns delay_ns and power_db.

  SNR (dB): the noise power of a sample is 10^(-SNR/10).

  OFDM Grid: None, or an OFDM Frame's ID.grid. With a grid it has that sample rate, and the
  output truth has an rx x tx matrix for each used carrier of each OFDM symbol.

  Doppler (Hz): the largest, for TDL, EPA, EVA, ETU and flat. At 0 those stand still. The
  first five profiles have their own.

  Delay Spread (ns): for TDL-A to TDL-E.

  Hold: above 1, the taps are frozen for that many samples, and then drawn anew.

file_format: 1
