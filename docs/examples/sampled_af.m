% The ambiguity function of a CE-OFDM pulse by sampled correlation, in GNU Octave.
% docs/compare.md grades the file that this writes, and says how to make reference.mat.

T = 2;
h = 0.3;
phases = [0.7, -1.1, 2.3];
N = 1000;                                   % samples in the pulse

t = -T/2 + (0:N-1)' * T/N;
s = exp(2j*pi*h * sum(cos(2*pi * t * (1:numel(phases)) / T + phases), 2)) / sqrt(T);

lags = -N:25:N;
delay = lags * T/N;
doppler = linspace(-5, 5, 21);
chi = zeros(numel(doppler), numel(delay));  % one row for each Doppler, as from ambgfun
for k = 1:numel(lags)
  early = (max(1, 1 - lags(k)):min(N, N - lags(k)))';
  product = s(early) .* conj(s(early + lags(k)));
  chi(:, k) = exp(2j*pi * doppler' * (t(early)' + delay(k)/2)) * product * T/N;
end

afmag = abs(chi);
save('-v7', 'sampled_af.mat', 'afmag', 'delay', 'doppler');

% The other way round: test the same values against a table, with no Python at hand.
if exist('reference.mat', 'file')
  reference = load('reference.mat');
  assert(max(abs(reference.tau' - delay)) < 1e-12 && max(abs(reference.nu' - doppler)) < 1e-12);
  fprintf('largest error against reference.mat: %.1e\n', max(max(abs(reference.value.' - chi))));
end
