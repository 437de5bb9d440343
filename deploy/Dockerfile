# From the repository's root: docker build -f deploy/Dockerfile -t clusteropt .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
COPY . /source
WORKDIR /source
RUN dotnet publish src/Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
USER $APP_UID
ENTRYPOINT ["dotnet", "/app/clusteropt.dll"]
